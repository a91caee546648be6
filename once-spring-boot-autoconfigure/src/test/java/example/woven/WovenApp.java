package example.woven;

import static org.assertj.core.api.Assertions.catchThrowable;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import example.support.Apps;
import example.support.Database;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Task;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;

/** What {@code WeavingTest} weaves and runs. Each line that it prints is one observation. */
public final class WovenApp {

    private WovenApp() {}

    @Once
    @Retention(RetentionPolicy.RUNTIME)
    @interface Remembered {}

    interface Catalogue {
        @Once
        Object fromInterface();
    }

    static class Shop implements Catalogue {

        @Autowired
        JdbcTemplate jdbc;

        @Once
        public Object open(String sku) {
            return new Object();
        }

        @Remembered
        public Object composed() {
            return new Object();
        }

        @Override
        public Object fromInterface() {
            return new Object();
        }

        public boolean selfCall() {
            return open("self") == open("self");
        }

        @Once
        public Mono<Object> later(String... skus) {
            return Mono.fromSupplier(Object::new);
        }

        @Once
        public CompletableFuture<Object> future() {
            return CompletableFuture.supplyAsync(Object::new);
        }

        @Once(copy = true)
        public List<Object> copied() {
            return new ArrayList<>(List.of(new Object()));
        }

        @Once(refreshAfter = "1m")
        public Object ageing() {
            return new Object();
        }

        @Once
        public int price() {
            return jdbc.queryForObject("select cents from price where sku = 'A'", Integer.class);
        }

        @Once
        @Transactional
        public void writes() {}

        @Once
        public void fails() throws IOException {
            throw new IOException("as thrown");
        }

        @OnceFlush(method = "open", key = "#sku")
        @OnceFlush(method = "composed")
        public void write(String sku) {}
    }

    static final class Hidden {

        @Once
        private Object secret() {
            return new Object();
        }

        @Once
        static Object shared(int id) {
            return new Object();
        }
    }

    public static void main(String[] arguments) throws Exception {
        boolean weaving = arguments[0].equals("aspectj");
        List<Class<?>> beans =
                new ArrayList<>(List.of(Database.class, OnceTicker.class, OnceExecutor.class, Shop.class));
        if (weaving) {
            beans.add(Hidden.class);
        }
        try (var context = Apps.start(Map.of("once.mode", arguments[0]), beans.toArray(Class<?>[]::new))) {
            common(context);
            beyondProxies(context, weaving ? context.getBean(Hidden.class) : new Hidden());
        }
        say("afterClose", Hidden.shared(1) == Hidden.shared(1));
    }

    private static void common(ApplicationContext context) throws Exception {
        Shop shop = context.getBean(Shop.class);
        Object first = shop.open("A");
        say("open", first == shop.open("A") && first != shop.open("B"));
        say("counts", Apps.counts(context, "shop", "open"));
        say("composed", shop.composed() == shop.composed());
        say("interface", shop.fromInterface() == shop.fromInterface());
        shop.write("A");
        say(
                "flushed",
                first != shop.open("A") && context.getBean(OnceCache.class).forgetCall(shop, "open", "B") == 1);
        Mono<Object> later = shop.later("A");
        say("mono", Task.start(later::block).get() == shop.later("A").block());
        say("future", shop.future().join() == shop.future().join());
        say("copy", shop.copied().remove(0) == shop.copied().remove(0));
        Object old = shop.ageing();
        context.getBean(OnceTicker.class).advance("1m");
        say(
                "refresh",
                shop.ageing() == old && context.getBean(OnceExecutor.class).drain() == 1 && shop.ageing() != old);
        context.getBean(TransactionTemplate.class).executeWithoutResult(status -> {
            context.getBean(JdbcTemplate.class).update("update price set cents = 99");
            shop.price();
            status.setRollbackOnly();
        });
        say("price", shop.price());
        say("failure", catchThrowable(shop::fails));
    }

    private static void beyondProxies(ApplicationContext context, Hidden bean) {
        Hidden plain = new Hidden();
        say("self", context.getBean(Shop.class).selfCall());
        say("private", bean.secret() == bean.secret());
        say("static", Hidden.shared(1) == Hidden.shared(1) && Hidden.shared(1) != Hidden.shared(2));
        say("plain", plain.secret() == plain.secret() && plain.secret() != new Hidden().secret());
        OnceCache cache = context.getBean(OnceCache.class);
        if (cache.forget(plain) == 1) {
            say("names", List.of(cache.flush("hidden"), cache.flush(Hidden.class.getName(), "shared")));
        }
    }

    private static void say(String name, Object value) {
        System.out.println(name + "=" + value);
    }
}

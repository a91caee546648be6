package example.memory;

import dev.once.Once;
import dev.once.OnceScope;
import dev.once.function.Memo;
import example.support.Apps;
import example.support.Jpa;
import example.support.Ports;
import jakarta.persistence.EntityManagerFactory;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.context.request.SessionScope;
import redis.embedded.RedisServer;

/**
 * Asks for more results than a small heap holds, in a JVM of its own. The arguments are the number of results for a
 * singleton, the number for every other way, and any properties.
 */
final class Flood {

    private static final int SIZE = 400_000;

    private Flood() {}

    static class Reports {
        @Autowired
        EntityManagerFactory factory;

        @Once
        public byte[] bytes(int id) {
            return new byte[SIZE];
        }

        @Once
        public CompletableFuture<byte[]> later(int id) {
            return CompletableFuture.completedFuture(new byte[SIZE]);
        }

        @Once
        public byte[] mixed(int id) {
            return new byte[id % 100 == 0 ? 8_000_000 : 10 << (id % 10)];
        }

        @Once
        public List<Line> lines(int id) {
            return Line.many(2_500);
        }

        @Once
        public Customer customer(int id) {
            Customer customer = Shop.withPurchases(factory, 1);
            // An in-memory database hands every reader the same strings.
            customer.purchases.forEach(purchase -> purchase.note = purchase.note.repeat(1_000));
            return customer;
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "1h")
        public String shared(int id) {
            return "x".repeat(SIZE);
        }

        @Once
        public String title(int id) {
            return "Report " + id;
        }
    }

    @Scope("prototype")
    static class Draft {
        @Once
        public byte[] render() {
            return new byte[SIZE];
        }
    }

    @Scope("session")
    static class Cart {
        @Once
        public byte[] render() {
            return new byte[SIZE];
        }
    }

    static class Redis {
        @Bean
        LettuceConnectionFactory redisConnectionFactory(Environment environment) {
            return new LettuceConnectionFactory(
                    "127.0.0.1", environment.getRequiredProperty("redis.port", Integer.class));
        }
    }

    public static void main(String[] arguments) throws IOException {
        int port = Ports.free();
        Map<String, Object> properties = new HashMap<>(
                Map.of("redis.port", port, "once.cluster.enabled", true, "once.cluster.namespace", "flood"));
        List.of(arguments)
                .subList(2, arguments.length)
                .forEach(each -> properties.put(each.split("=")[0], each.split("=")[1]));
        RedisServer redis = RedisServer.newRedisServer()
                .bind("127.0.0.1")
                .port(port)
                .setting("save \"\"")
                .setting("maxmemory 64mb")
                .setting("maxmemory-policy volatile-lru")
                .build();
        redis.start();
        try (var context = Apps.start(properties, Redis.class, Shop.class, Reports.class, Draft.class, Cart.class)) {
            context.getBeanFactory().registerScope("session", new SessionScope());
            Shop.save(context.getBean(EntityManagerFactory.class), Customer.of(1, 20, 19));
            flood(context, Integer.parseInt(arguments[0]), Integer.parseInt(arguments[1]));
        } finally {
            redis.stop();
        }
    }

    private static void flood(ApplicationContext context, int many, int some) {
        Reports reports = context.getBean(Reports.class);
        List<Object> owners = new ArrayList<>();
        IntStream.range(0, 1_000).forEach(reports::title);
        run("singleton", many, reports::bytes);
        run("future", some, reports::later);
        run("mixed sizes", 5 * some, reports::mixed);
        run("records", some, reports::lines);
        run("entities", some, reports::customer);
        run("cluster", some, reports::shared);
        run("function", some, id -> Memo.once(() -> new byte[SIZE + id % 2]));
        Jpa.inTransaction(context, false, () -> run("transaction", some, id -> reports.bytes(-id)));
        run("prototypes", some, id -> {
            Draft draft = context.getBean(Draft.class);
            owners.add(draft);
            draft.render();
        });
        run("sessions", some, id -> {
            MockHttpServletRequest request = new MockHttpServletRequest();
            RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(request));
            context.getBean(Cart.class).render();
            owners.add(request.getSession());
            RequestContextHolder.resetRequestAttributes();
        });
        IntStream.range(0, 1_000).forEach(reports::title);
        System.out.println("small results kept: "
                + Apps.figures(context, "reports", "title").hits.sum());
        Reference.reachabilityFence(owners);
    }

    private static int run(String name, int count, IntConsumer call) {
        long began = System.nanoTime();
        IntStream.range(0, count).forEach(call);
        System.gc();
        long live = Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
        System.out.printf(
                "answered %s: %d calls, %d ms, %d MB live%n",
                name, count, (System.nanoTime() - began) / 1_000_000, live >> 20);
        return count;
    }
}

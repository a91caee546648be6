package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import dev.once.core.store.Verifications;
import example.database.Engine;
import example.database.Shop;
import example.support.Apps;
import example.support.Users;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Nodes on one database check a tenth of their hits, while callers read, write, roll back and flush. */
@Tag("redis")
class CheckedSoakTest {
    private static final Duration LENGTH = Duration.ofSeconds(Integer.getInteger("soak.seconds", 5));
    private static final Map<String, Integer> LEVELS = new ConcurrentHashMap<>();

    @RegisterExtension
    final Fleet fleet = new Fleet();

    private final List<Fleet.Node> nodes = new ArrayList<>();

    static class Prices {
        private final JdbcClient jdbc;

        Prices(JdbcClient jdbc) {
            this.jdbc = jdbc;
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "1h")
        public int price(int id) {
            return jdbc.sql("select cents from product where id = ?")
                    .param(id)
                    .query(Integer.class)
                    .single();
        }

        @Once(varyBy = "principal", tags = "levels")
        public int level() {
            return LEVELS.getOrDefault(Users.current(), 0);
        }

        @OnceFlush(tags = "levels")
        public void promote(String user) {
            promoteWithNoFlush(user);
        }

        public void promoteWithNoFlush(String user) {
            LEVELS.merge(user, 1, Integer::sum);
        }
    }

    record Offer(int level, List<Integer> prices) {}

    static class Offers {
        private final Prices prices;

        Offers(Prices prices) {
            this.prices = prices;
        }

        @Once
        public CompletableFuture<Offer> offer(int one, int other) {
            return CompletableFuture.completedFuture(
                    new Offer(prices.level(), List.of(prices.price(one), prices.price(other))));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void reportsNothingUntilAFlushIsLeftOut(int count) throws Exception {
        start(count);

        load(LENGTH, true, () -> false);
        // A difference counts only after a second and a sync, so reads go on until well after the last write.
        load(Duration.ofSeconds(2), null, () -> false);
        assertThat(checks(each -> each.different)).isZero();
        assertThat(checks(each -> each.same)).isGreaterThan(100);

        load(Duration.ofMinutes(1), false, () -> checks(each -> each.different) > 0);
        assertThat(checks(each -> each.different)).isPositive();
    }

    private void start(int count) throws IOException {
        String url = Engine.H2.newDatabase();
        Engine.execute(
                url,
                "create table product (id int primary key, cents int)",
                "insert into product select x, 0 from system_range(0, 7)");
        for (int i = 0; i < count; i++) {
            nodes.add(fleet.node(
                    List.of(Shop.Pool.class, Prices.class, Offers.class),
                    "url=" + url,
                    "connections=10",
                    "once.database.enabled=true",
                    "once.verify.rate=0.1",
                    "once.cluster.sync-interval=200ms"));
            nodes.get(i).awaitSync();
        }
    }

    private long checks(Function<Verifications, LongAdder> verdict) {
        return nodes.stream()
                .flatMap(node -> Stream.of(
                        Apps.figures(node.context(), "prices", "price"),
                        Apps.figures(node.context(), "prices", "level"),
                        Apps.figures(node.context(), "offers", "offer")))
                .mapToLong(stats -> verdict.apply(stats.verifications).sum())
                .sum();
    }

    /** {@code flushing} tells whether a promotion flushes. If it is {@code null}, nothing is written. */
    private void load(Duration length, Boolean flushing, BooleanSupplier done) throws Exception {
        long end = System.nanoTime() + length.toNanos();
        List<Callable<Void>> callers = new ArrayList<>();
        for (int i = 0; i < 5; i++) {
            Random random = new Random(i);
            boolean writer = i < 2 && flushing != null;
            callers.add(() -> {
                while (System.nanoTime() - end < 0 && !done.getAsBoolean()) {
                    Fleet.Node node = nodes.get(random.nextInt(nodes.size()));
                    if (writer) {
                        write(node, random, flushing);
                        Thread.sleep(random.nextInt(40));
                    } else {
                        read(node, random);
                    }
                }
                return null;
            });
        }
        ExecutorService threads = Executors.newCachedThreadPool();
        try {
            for (Future<Void> caller : threads.invokeAll(callers)) {
                caller.get();
            }
        } finally {
            threads.shutdownNow();
        }
    }

    private static void read(Fleet.Node node, Random random) {
        Users.as(
                "user " + random.nextInt(3),
                () -> node.bean(Offers.class)
                        .offer(random.nextInt(8), random.nextInt(8))
                        .join());
    }

    private static void write(Fleet.Node node, Random random, boolean flushing) {
        int choice = random.nextInt(10);
        if (choice < 7) {
            new TransactionTemplate(node.bean(PlatformTransactionManager.class)).executeWithoutResult(status -> {
                node.bean(JdbcClient.class)
                        .sql("update product set cents = cents + 1 where id = ?")
                        .param(random.nextInt(8))
                        .update();
                read(node, random);
                if (choice == 0) {
                    status.setRollbackOnly();
                }
            });
        } else if (choice == 7) {
            node.cache().flush("offers");
        } else if (flushing) {
            node.bean(Prices.class).promote("user " + random.nextInt(3));
        } else {
            node.bean(Prices.class).promoteWithNoFlush("user " + random.nextInt(3));
        }
    }
}

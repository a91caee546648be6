package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import example.cluster.Fleet.Node;
import example.database.Engine;
import example.database.Shop;
import example.support.Body;
import example.support.Boot;
import example.support.Fork;
import example.support.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A node that vanishes may have committed a write whose flush it never sent. */
@ExtendWith(OutputCaptureExtension.class)
@Tag("redis")
class CrashTest {

    private static final String CONTROL = "once:v1:shop:control";
    private static final String OFTEN = "once.cluster.sync-interval=100ms";
    private static final String SHORT_LEASE = "once.cluster.lease=2s";

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Reader {

        @Once(tags = "product:#{#sku}")
        public int price(String sku) {
            return Fleet.body.run();
        }

        @Once
        public int motto() {
            return Fleet.body.run();
        }
    }

    static class Writer {

        @OnceFlush(tags = "product:#{#sku}")
        public void save(String sku) {}
    }

    static class Admin {

        @Autowired
        OnceCache cache;
    }

    static class Prices {

        @Autowired
        JdbcClient jdbc;

        @Once
        public int local() {
            return load();
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "1h")
        public int shared() {
            return load();
        }

        private int load() {
            return jdbc.sql("select cents from product where id = ?")
                    .param(1)
                    .query(Integer.class)
                    .single();
        }
    }

    static class Repricer implements UnaryOperator<String> {

        @Autowired
        JdbcClient jdbc;

        @Override
        public String apply(String cents) {
            return jdbc.sql("update product set cents = ? where id = ?")
                            .params(Integer.valueOf(cents), 1)
                            .update() + " row";
        }
    }

    private long writers() {
        return fleet.redis().opsForHash().size(Fleet.WRITERS);
    }

    private void vanish(Node node) throws IOException {
        long before = writers();
        node.relay().cut();
        eventually(() -> writers() < before);
    }

    @Test
    @Tag("fork")
    @Tag("server")
    void writerThatIsKilledAfterItsCommitLeavesNoStaleResult() throws Exception {
        String url = Engine.POSTGRESQL.newDatabase();
        Engine.execute(
                url, "create table product (id int primary key, cents int)", "insert into product values (1, 0)");
        String[] settings = {"url=" + url, "once.database.enabled=true", OFTEN, "once.cluster.lease=5s"};
        Node reader = fleet.node(List.of(Shop.Pool.class, Prices.class), settings);
        Prices prices = reader.bean(Prices.class);
        try (Relay relay = new Relay(fleet.port());
                NodeProcess writer = new NodeProcess(
                        Fork.classPath(),
                        relay.port(),
                        List.of(Repricer.class.getName(), Shop.Pool.class.getName()),
                        settings)) {
            writer.ask("10");
            eventually(() -> !fleet.record().isEmpty());
            fleet.settle(reader);
            assertThat(List.of(prices.local(), prices.shared())).containsOnly(10);
            relay.cut();
            assertThat(writer.ask("11")).isEqualTo("1 row");
        }

        eventually(() -> prices.local() == 11 && prices.shared() == 11);
    }

    @Test
    void onlyWhatTheVanishedNodeCouldFlushGoes() throws Exception {
        Reader reader = fleet.node(List.of(Reader.class), OFTEN).bean(Reader.class);
        int price = reader.price("A");
        int motto = reader.motto();

        vanish(fleet.node(List.of(Writer.class), OFTEN, SHORT_LEASE));

        eventually(() -> reader.price("A") != price);
        assertThat(reader.motto()).isEqualTo(motto);
    }

    @Test
    void keyFlushOfAVanishedNodeTakesItsMethod() throws Exception {
        Quotes quotes = fleet.node(OFTEN).quotes();
        int price = quotes.price("A");
        int other = quotes.future().join();

        vanish(fleet.node(OFTEN, SHORT_LEASE));

        eventually(() -> quotes.price("A") != price);
        assertThat(quotes.future().join()).isEqualTo(other);
    }

    @Test
    void nodeWhoseBeanHoldsTheCacheCouldFlushAnything() throws Exception {
        Reader reader = fleet.node(List.of(Reader.class), OFTEN).bean(Reader.class);
        int motto = reader.motto();

        vanish(fleet.node(List.of(Admin.class), OFTEN, SHORT_LEASE));

        eventually(() -> reader.motto() != motto);
    }

    @Test
    void oneDeathIsHandledOnce(CapturedOutput output) throws Exception {
        List<Class<?>> beans = List.of(Reader.class);
        Node[] survivors = {fleet.node(beans, OFTEN), fleet.node(beans, OFTEN), fleet.node(beans, OFTEN)};

        vanish(fleet.node(List.of(Writer.class), OFTEN, SHORT_LEASE));

        fleet.settle(survivors);
        assertThat((String) fleet.redis().opsForHash().get(CONTROL, "tag:product%3A*"))
                .startsWith("1:");
        assertThat(output.getAll()).containsOnlyOnce("could have been flushing");
    }

    @Test
    void nodeThatStartsAfterTheLastOneDiedFlushesForIt() throws Exception {
        Node only = fleet.node(OFTEN, "once.cluster.lease=500ms");
        int price = only.quotes().price("A");
        fleet.settle();
        only.relay().cut();
        eventually(() -> only.status().syncAge().toSeconds() >= 2);

        assertThat(fleet.node().quotes().price("A")).isNotEqualTo(price);
    }

    @Test
    void liveWriterKeepsMovingItsDeadline() throws Exception {
        fleet.node(List.of(Writer.class), OFTEN);
        List<Object> first = fleet.redis().opsForHash().values(Fleet.WRITERS);

        assertThat(first).hasSize(1);
        eventually(() -> !fleet.redis().opsForHash().values(Fleet.WRITERS).equals(first));
        assertThat(writers()).isOne();
    }

    @Test
    void nodeThatWasTakenForDeadRegistersAgain() throws Exception {
        fleet.node(List.of(Reader.class), OFTEN);
        Node writer = fleet.node(List.of(Writer.class), OFTEN, SHORT_LEASE);
        vanish(writer);

        writer.relay().heal();

        eventually(() -> writers() == 1);
    }

    @Test
    void cleanStopLeavesNothingToFlush() throws Exception {
        Node writer = fleet.node(List.of(Writer.class));
        assertThat(writers()).isOne();

        writer.context().close();

        assertThat(writers()).isZero();
        assertThat(fleet.redis().opsForHash().keys(CONTROL)).containsExactly("epoch");
    }

    @Test
    void nodeThatCannotFlushDoesNotRegister() throws Exception {
        fleet.node(List.of(Reader.class)).awaitSync();
        assertThat(writers()).isZero();
    }

    @Test
    void settingKeepsAWriterFromRegistering() throws Exception {
        fleet.node(List.of(Writer.class), "once.cluster.flush-on-crash=false").awaitSync();
        assertThat(writers()).isZero();
    }

    static class Redis {

        @Bean
        LettuceConnectionFactory redisConnectionFactory(@Value("${redis.port}") int port) {
            return Fleet.connect(port);
        }
    }

    private Boot application(Class<?> bean, String... settings) {
        List<String> all = new ArrayList<>(List.of(
                "redis.port=" + fleet.port(),
                "once.cluster.enabled=true",
                "once.cluster.namespace=shop",
                "once.cluster.timeout=20s",
                "management.endpoints.web.exposure.include=*"));
        all.addAll(List.of(settings));
        return new Boot(WebApplicationType.SERVLET, List.of(Redis.class, bean), all.toArray(String[]::new));
    }

    @Test
    void actuatorDoesNotMakeAReaderRegister() {
        try (Boot reader = application(Reader.class)) {
            assertThat(reader.send("DELETE", "/actuator/once", null).body()).contains("published");
            assertThat(writers()).isZero();
        }
    }

    @Test
    void lazyBeanThatHoldsTheCacheRegistersOnceItIsMade() {
        try (Boot lazy = application(Admin.class, "spring.main.lazy-initialization=true", OFTEN)) {
            assertThat(writers()).isZero();
            lazy.context().getBean(Admin.class);
            eventually(() -> writers() == 1);
        }
        assertThat(writers()).isZero();
    }

    @Test
    void flushAfterTheStopDrawsAWarning(CapturedOutput output) throws Exception {
        Node node = fleet.node();
        node.context().stop();
        node.quotes().write("A");
        assertThat(output.getAll()).containsOnlyOnce("Once has left the cluster");
    }

    static class SlowStart implements SmartLifecycle {

        @Override
        public void start() {
            Fleet.body.run();
        }

        @Override
        public void stop() {}

        @Override
        public boolean isRunning() {
            return false;
        }
    }

    @Test
    void nodeThatIsStillStartingDoesNotRegister() throws Exception {
        Body.Gate gate = Fleet.body.holdNext();
        Task<Node> starting = Task.start(() -> fleet.node(List.of(Writer.class, SlowStart.class), OFTEN));
        gate.awaitEntered();
        long syncs = fleet.fullSyncs();
        eventually(() -> fleet.fullSyncs() > syncs + 1);
        assertThat(writers()).isZero();

        gate.open();
        starting.get();
        assertThat(writers()).isOne();
    }
}

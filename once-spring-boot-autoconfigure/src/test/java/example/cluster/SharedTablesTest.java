package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceScope;
import dev.once.core.control.Cluster;
import example.cluster.Fleet.Node;
import example.database.Engine;
import example.database.Shop;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Two nodes that follow one database. */
@Tag("redis")
class SharedTablesTest {

    private static final String PRICE = "select cents from product where sku = ?";

    @RegisterExtension
    final Fleet fleet = new Fleet();

    private final String url = Engine.H2.newDatabase();

    static class Prices {
        @Autowired
        JdbcClient jdbc;

        @Once(scope = OnceScope.CLUSTER, ttl = "10m")
        public String shared(String sql, String value) {
            return jdbc.sql(sql).param(value).query(String.class).list() + " in run " + Fleet.body.run();
        }

        @Once
        public String local(String sql, String value) {
            return jdbc.sql(sql).param(value).query(String.class).list() + " in run " + Fleet.body.run();
        }
    }

    @BeforeEach
    void createTables() {
        Engine.execute(
                url,
                "create table product (sku varchar primary key, cents int)",
                "create table sale (sku varchar)",
                "create view shown as select * from product",
                "insert into product values ('apple', 10), ('pear', 20)");
    }

    private Node node(boolean follows) throws IOException {
        Node node =
                fleet.node(List.of(Shop.Pool.class, Prices.class), "url=" + url, "once.database.enabled=" + follows);
        node.awaitSync();
        return node;
    }

    private static String shared(Node node, String sku) {
        return node.bean(Prices.class).shared(PRICE, sku);
    }

    private static void write(Node node, String sql, Object... values) {
        node.bean(JdbcClient.class).sql(sql).params(values).update();
    }

    @Test
    void writeOnOneNodeFlushesJustThatRowOnAnother() throws IOException {
        Node reader = node(true);
        Node writer = node(true);
        Prices prices = reader.bean(Prices.class);
        prices.local(PRICE, "apple");
        String pear = prices.local(PRICE, "pear");
        write(writer, "update product set cents = 11 where sku = ?", "apple");
        fleet.settle(writer, reader);

        assertThat(prices.local(PRICE, "apple")).startsWith("[11]");
        assertThat(prices.local(PRICE, "pear")).isEqualTo(pear);
    }

    @Test
    void nodeThatNeverReadTheTableJudgesSharedValues() throws IOException {
        Node first = node(true);
        shared(first, "apple");
        String pear = shared(first, "pear");
        fleet.settle(first);
        write(first, "update product set cents = 11 where sku = ?", "apple");
        fleet.settle(first);
        Node late = node(true);

        assertThat(shared(late, "pear")).isEqualTo(pear);
        assertThat(shared(late, "apple")).startsWith("[11]");
    }

    @Test
    void valueFromRedisFollowsItsRow() throws IOException {
        Node first = node(true);
        Node second = node(true);
        String apple = shared(first, "apple");
        fleet.settle(first, second);
        assertThat(shared(second, "apple")).isEqualTo(apple);
        write(second, "update product set cents = 11 where sku = ?", "apple");

        assertThat(shared(second, "apple")).startsWith("[11]");
    }

    @Test
    void sharedValueThatDependsOnEveryWriteGoesWithAny() throws IOException {
        String sql = "select count(*) from information_schema.schemata where schema_name = ?";
        Node first = node(true);
        String value = first.bean(Prices.class).shared(sql, "PUBLIC");
        fleet.settle(first);
        assertThat(node(true).bean(Prices.class).shared(sql, "PUBLIC")).isEqualTo(value);
        write(first, "insert into sale values ('apple')");
        fleet.settle(first);

        assertThat(node(true).bean(Prices.class).shared(sql, "PUBLIC")).isNotEqualTo(value);
    }

    @Test
    void ddlFlushesSharedValues() throws IOException {
        Node first = node(true);
        String apple = shared(first, "apple");
        fleet.settle(first);
        write(first, "create table spare (id int)");
        fleet.settle(first);

        assertThat(shared(node(true), "apple")).isNotEqualTo(apple);
    }

    @Test
    void ddlOnOneNodeReloadsTheCatalogOfAnother() throws IOException {
        String sql = "select count(*) from shown where sku = ?";
        Node reader = node(true);
        Node writer = node(true);
        Prices prices = reader.bean(Prices.class);
        prices.local(sql, "apple");
        write(writer, "create or replace view shown as select * from sale");
        fleet.settle(writer, reader);
        assertThat(prices.local(sql, "apple")).startsWith("[0]");
        write(reader, "insert into sale values ('apple')");

        assertThat(prices.local(sql, "apple")).startsWith("[1]");
    }

    @Test
    void commitReachesOtherNodes() throws IOException {
        Node reader = node(true);
        Node writer = node(true);
        new TransactionTemplate(writer.bean(PlatformTransactionManager.class)).executeWithoutResult(status -> {
            write(writer, "update product set cents = 11 where sku = ?", "apple");
            fleet.settle(writer, reader);
            CompletableFuture.runAsync(() -> shared(reader, "apple")).join();
        });
        fleet.settle(writer, reader);

        assertThat(shared(reader, "apple")).startsWith("[11]");
    }

    @Test
    void valueThatKnowsNoTablesIsNotReadByNodeThatFollows() throws IOException {
        Node unaware = node(false);
        String apple = shared(unaware, "apple");
        fleet.settle(unaware);

        assertThat(shared(node(true), "apple")).isNotEqualTo(apple);
    }

    private static void keepBusy(Node node, int writes) {
        String sql = "update product set cents = 0 where sku = ?";
        // One batch makes the table busy, however slow the machine is.
        new JdbcTemplate(node.bean(DataSource.class))
                .batchUpdate(
                        sql,
                        IntStream.range(0, 200)
                                .mapToObj(i -> new Object[] {"other" + i})
                                .toList());
        IntStream.range(0, writes).forEach(i -> write(node, sql, "other" + i));
    }

    @Test
    void busyTableThatItsWriterNeverReadGoesOutWholeTenTimesASecond() throws IOException {
        Node writer = node(true);
        Prices prices = node(true).bean(Prices.class);
        String pear = prices.local(PRICE, "pear");
        long start = System.nanoTime();

        IntStream.range(0, 10).forEach(round -> keepBusy(writer, 20));

        Fleet.eventually(() -> !prices.local(PRICE, "pear").equals(pear));
        String generation =
                (String) fleet.redis().opsForHash().get("once:v1:shop:control", "tag:%2Ctable%2Cproduct%2C*");
        assertThat(Long.parseLong(generation.split(":")[0]))
                .isLessThanOrEqualTo(1 + (System.nanoTime() - start) / 100_000_000);
        assertThat(fleet.record()).isEmpty();
    }

    @Test
    void lastWriteOfABusyTableIsNotDropped() throws IOException {
        Node writer = node(true);
        Prices prices = node(true).bean(Prices.class);
        for (int cents = 11; cents < 15; cents++) {
            keepBusy(writer, 5);
            prices.local(PRICE, "apple");
            write(writer, "update product set cents = ? where sku = ?", cents, "apple");
            String expected = "[" + cents + "]";
            Fleet.eventually(() -> prices.local(PRICE, "apple").startsWith(expected));
        }
    }

    @Test
    void writerOfABusyTableFetchesNoValueFromBeforeItsWrite() throws IOException {
        Node writer = node(true);
        Node reader = node(true);
        writer.bean(Prices.class).shared("select count(*) from sale where sku = ?", "warms up");
        shared(reader, "pear");
        keepBusy(writer, 0);
        writer.bean(Cluster.class).awaitPublished();
        fleet.settle(reader);
        shared(reader, "apple");
        fleet.settle();
        // This starts a pause, so the next write is held.
        writer.bean(Cluster.class).awaitPublished();

        write(writer, "update product set cents = 11 where sku = ?", "apple");

        assertThat(shared(writer, "apple")).startsWith("[11]");
    }

    @Test
    void busyTableThatItsWriterReadsStaysExact() throws IOException {
        Node writer = node(true);
        Node reader = node(true);
        writer.bean(Prices.class).local(PRICE, "apple");
        String pear = reader.bean(Prices.class).local(PRICE, "pear");

        keepBusy(writer, 200);

        fleet.settle(writer, reader);
        assertThat(reader.bean(Prices.class).local(PRICE, "pear")).isEqualTo(pear);
    }

    @Test
    void keyReachesRedisOnlyAsDigest() throws IOException {
        Node node = node(true);
        shared(node, "pear");
        write(node, "update product set cents = 11 where sku = ?", "apple");
        fleet.settle(node);

        assertThat(fleet.record()).isNotEmpty();
        assertThat(List.of(
                                fleet.keys(""),
                                fleet.values(),
                                fleet.record(),
                                fleet.redis().opsForHash().entries("once:v1:shop:control"))
                        .toString())
                .contains("product")
                .doesNotContain("apple", "pear");
    }
}

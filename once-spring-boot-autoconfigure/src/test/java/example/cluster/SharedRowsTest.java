package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceScope;
import example.cluster.Fleet.Node;
import example.database.Engine;
import example.database.Shop;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Three nodes on one PostgreSQL, with no tags and no {@code @OnceFlush}, and one write by key in a hundred calls. */
@Tag("redis")
@Tag("server")
class SharedRowsTest {

    private static final int ROWS = 100;
    private static final int READS = 15_000;

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Prices {

        @Autowired
        JdbcClient jdbc;

        @Once
        public int local(int id) {
            return load(id);
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "1h")
        public int shared(int id) {
            return load(id);
        }

        private int load(int id) {
            Fleet.body.run();
            return jdbc.sql("select cents from product where id = ?")
                    .param(id)
                    .query(Integer.class)
                    .single();
        }
    }

    @ParameterizedTest
    @CsvSource({"INSTANCE, 0.04", "CLUSTER, 0.02"})
    void bodyRunsOnlyForTheRowsThatWereWritten(OnceScope scope, double mostRuns) throws Exception {
        String url = Engine.POSTGRESQL.newDatabase();
        Engine.execute(
                url,
                "create table product (id int primary key, cents int)",
                "insert into product select generate_series(0, " + ROWS + "), 0");
        Node[] nodes = new Node[3];
        for (int i = 0; i < nodes.length; i++) {
            nodes[i] = fleet.node(List.of(Shop.Pool.class, Prices.class), "url=" + url, "once.database.enabled=true");
        }
        List<IntUnaryOperator> readers = Stream.of(nodes)
                .map(node -> node.bean(Prices.class))
                .<IntUnaryOperator>map(prices -> scope == OnceScope.CLUSTER ? prices::shared : prices::local)
                .toList();
        readers.forEach(reader -> IntStream.range(0, ROWS).forEach(reader::applyAsInt));
        int warm = Fleet.body.runs();
        int[] cents = new int[ROWS];
        Random random = new Random(1);

        for (int i = 1; i <= READS; i++) {
            readers.get(i % 3).applyAsInt(random.nextInt(ROWS));
            if (i % 100 == 0) {
                int id = random.nextInt(ROWS);
                cents[id] = i;
                nodes[i % 3]
                        .bean(JdbcClient.class)
                        .sql("update product set cents = ? where id = ?")
                        .params(i, id)
                        .update();
                // Late flushes would merge, and flatter the count.
                nodes[i % 3].awaitSync();
                Stream.of(nodes).forEach(Node::awaitSync);
            }
        }

        double share = (double) (Fleet.body.runs() - warm) / READS;
        System.out.println(scope + " ran the body on this share of reads: " + share);
        assertThat(share).isLessThanOrEqualTo(mostRuns);
        readers.forEach(reader ->
                assertThat(IntStream.range(0, ROWS).map(reader).toArray()).isEqualTo(cents));
    }
}

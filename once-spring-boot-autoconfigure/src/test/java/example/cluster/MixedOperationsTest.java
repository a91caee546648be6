package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import example.cluster.Fleet.Node;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Mixes calls, flushes and cuts. A result is the number of its run, so one from before a flush is too small. */
@Tag("redis")
class MixedOperationsTest {

    @RegisterExtension
    final Fleet fleet = new Fleet();

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void noNodeServesAFlushedValueOnceItHasSynced(long seed) throws Exception {
        String[] settings = {
            "once.cluster.timeout=300ms", "once.cluster.sync-interval=200ms", "once.cluster.lease=500ms"
        };
        List<Node> nodes = List.of(fleet.node(settings), fleet.node(settings), fleet.node(settings));
        Random random = new Random(seed);
        // Per node, the last run that it knows to be flushed.
        int[] flushed = new int[3];
        int hits = 0;
        for (int step = 0; step < 400; step++) {
            int index = random.nextInt(3);
            Node node = nodes.get(index);
            int choice = random.nextInt(100);
            if (choice < 80) {
                String sku = "sku" + random.nextInt(3);
                int before = Fleet.body.runs();
                int run = choice < 50
                        ? node.quotes().shared(sku).run()
                        : node.quotes().local(sku);
                assertThat(run).as("step %d on node %d", step, index).isGreaterThan(flushed[index]);
                hits += run <= before ? 1 : 0;
            } else if (choice < 90) {
                flush(node, random.nextInt(4));
                flushed[index] = Fleet.body.runs();
            } else if (choice < 92) {
                node.relay().freeze();
            } else if (choice < 94) {
                node.relay().cut();
            } else if (choice < 97) {
                node.relay().heal();
            } else {
                nodes.forEach(each -> each.relay().heal());
                nodes.forEach(Node::awaitSync);
                nodes.forEach(Node::awaitSync);
                Arrays.fill(flushed, IntStream.of(flushed).max().orElseThrow());
            }
        }
        assertThat(hits).as("the run exercised stored values").isGreaterThan(30);
        nodes.forEach(each -> each.relay().heal());
    }

    private static void flush(Node node, int kind) {
        switch (kind) {
            case 0 -> node.cache().flush();
            case 1 -> node.cache().flush("quotes");
            case 2 -> node.cache().flushTag("prices");
            default -> node.cache().forget(node.quotes());
        }
    }
}

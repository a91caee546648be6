package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import example.cluster.Fleet.Node;
import example.cluster.Offers.Offer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Mixes calls, flushes and cuts, with a node that starts late and one that falls behind the floor of the record. A result holds
 * the numbers of the runs that it was made from, so one from before a flush is too small.
 */
@Tag("redis")
class MixedOperationsTest {

    private static final String[] SETTINGS = {
        "once.cluster.timeout=300ms", "once.cluster.sync-interval=200ms", "once.cluster.lease=500ms"
    };
    private static final List<String> SKUS = List.of("A", "B", "C", "D");

    @RegisterExtension
    final Fleet fleet = new Fleet();

    private final List<Node> nodes = new ArrayList<>();

    /** For each node and product, the last run that the node knows to be flushed. */
    private final int[][] flushed = new int[4][SKUS.size()];

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void noNodeServesAFlushedValueOnceItHasSynced(long seed) throws Exception {
        for (int i = 0; i < 3; i++) {
            nodes.add(fleet.node(Offers.BEANS, SETTINGS));
        }
        Random random = new Random(seed);
        int hits = 0;

        for (int step = 0; step < 600; step++) {
            int index = random.nextInt(nodes.size());
            Node node = nodes.get(index);
            int sku = random.nextInt(SKUS.size());
            int choice = random.nextInt(100);
            if (step == 200) {
                syncAll();
                nodes.add(fleet.node(Offers.BEANS, SETTINGS));
            } else if (step % 150 == 149) {
                fallBehindTheFloor(index, sku);
            } else if (choice < 78) {
                int before = Fleet.body.runs();
                assertThat(oldestRun(node, SKUS.get(sku), random.nextInt(4)))
                        .as("step %d on node %d", step, index)
                        .isGreaterThan(flushed[index][sku]);
                hits += Fleet.body.runs() == before ? 1 : 0;
            } else if (choice < 88) {
                flushOne(index, sku, random.nextInt(3));
            } else if (choice < 90) {
                flushAll(index, random.nextInt(4));
            } else if (choice < 91) {
                node.relay().freeze();
            } else if (choice < 93) {
                node.relay().cut();
            } else if (choice < 96) {
                node.relay().heal();
            } else {
                syncAll();
            }
        }

        assertThat(hits).as("the run exercised stored values").isGreaterThan(60);
    }

    private static int oldestRun(Node node, String sku, int kind) {
        return switch (kind) {
            case 0 -> node.bean(Products.class).price(sku);
            case 1 -> node.bean(Products.class).stock(sku);
            case 2 -> oldestRun(node.bean(Offers.class).shared(sku));
            default -> oldestRun(node.bean(Offers.class).local(sku));
        };
    }

    private static int oldestRun(Offer offer) {
        return Math.min(offer.price(), offer.stock());
    }

    private void flushOne(int index, int sku, int kind) {
        Node node = nodes.get(index);
        switch (kind) {
            case 0 -> node.bean(Products.class).flushByKey(SKUS.get(sku));
            case 1 -> node.bean(Products.class).flushByTag(SKUS.get(sku));
            default -> node.cache().flushTag("product:" + SKUS.get(sku));
        }
        flushed[index][sku] = Fleet.body.runs();
    }

    private void flushAll(int index, int kind) {
        Node node = nodes.get(index);
        switch (kind) {
            case 0 -> node.cache().flush();
            case 1 -> node.cache().flush("products");
            case 2 -> node.cache().flushTag("product:*");
            default -> node.cache().forget(node.bean(Products.class));
        }
        Arrays.fill(flushed[index], Fleet.body.runs());
    }

    /** Trims a flush off the record before one node has read it, as 50,000 later ones would. */
    private void fallBehindTheFloor(int index, int sku) throws IOException {
        syncAll();
        oldestRun(nodes.get(index), SKUS.get(sku), 3);
        nodes.get(index).relay().cut();
        int other = (index + 1) % nodes.size();
        for (int each : new int[] {sku, (sku + 1) % SKUS.size()}) {
            flushOne(other, each, 1);
            nodes.get(other).awaitSync();
        }
        fleet.redis().opsForList().trim(Fleet.RECORD, -1, -1);
        syncAll();
        assertThat(oldestRun(nodes.get(index), SKUS.get(sku), 3)).isGreaterThan(flushed[index][sku]);
    }

    private void syncAll() {
        nodes.forEach(each -> each.relay().heal());
        nodes.forEach(Node::awaitSync);
        nodes.forEach(Node::awaitSync);
        for (int sku = 0; sku < SKUS.size(); sku++) {
            int latest = 0;
            for (int[] node : flushed) {
                latest = Math.max(latest, node[sku]);
            }
            for (int[] node : flushed) {
                node[sku] = latest;
            }
        }
    }
}

package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import example.cluster.Fleet.Node;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The figures under "Load on Redis" in the manual, from Redis's own command counts. */
@Tag("redis")
class RedisLoadTest {

    private static final List<String> COMMANDS = List.of(
            "evalsha",
            "eval",
            "pttl",
            "get",
            "set",
            "time",
            "del",
            "exists",
            "pexpire",
            "pexpireat",
            "hdel",
            "hsetnx",
            "hget",
            "hset",
            "hgetall",
            "publish",
            "rpush",
            "ltrim",
            "lrange",
            "llen");

    @RegisterExtension
    final Fleet fleet = new Fleet();

    /** Waits until an action has cost exactly this many scripts, and this many commands inside them. */
    private void costs(long scripts, long commands, Runnable action) {
        long scriptsBefore = fleet.calls("evalsha");
        long allBefore = total();
        action.run();
        await().untilAsserted(
                        () -> assertThat(List.of(fleet.calls("evalsha") - scriptsBefore, total() - allBefore - scripts))
                                .containsExactly(scripts, commands));
    }

    private long total() {
        return COMMANDS.stream().mapToLong(fleet::calls).sum();
    }

    @Test
    void missesAndFlushesCostWhatTheManualSays() throws Exception {
        List<Node> nodes = List.of(fleet.node(), fleet.node(), fleet.node());
        Quotes first = nodes.get(0).quotes();
        first.shared("loads the scripts");
        // Each node syncs at its start and again on subscribing.
        eventually(() -> fleet.keys(":value").size() == 1 && fleet.calls("hgetall") == 6);

        costs(3, 9, () -> first.shared("A"));
        costs(1, 2, () -> nodes.get(1).quotes().shared("A"));
        costs(0, 0, () -> first.shared("A"));
        costs(3, 4 + 3 * 3, () -> nodes.get(0).cache().flush("quotes"));
        // A node that has flushed before also reads and renews its receipt.
        costs(3, 4 + 3 * 3 + 2, () -> nodes.get(1).cache().flush("quotes"));
        costs(3, 4 + 3 * 3 + 2 * 2, () -> nodes.get(2).cache().flush("quotes"));
        costs(3, 9, () -> first.shared("B"));
        // The first entry also clears what an earlier record may have left.
        costs(
                3,
                5 + 1 + 3 * 6,
                () -> nodes.get(2).cache().forgetCall(nodes.get(2).quotes(), "shared", "A"));
        costs(3, 5 + 3 * 6, () -> nodes.get(2).cache().forgetCall(nodes.get(2).quotes(), "shared", "B"));
        eventually(() -> nodes.get(0).cache().count() == 0);
        costs(2, 8, () -> first.shared("B"));
    }

    /** A slow machine only makes the bound wider. */
    @Test
    void messagesPromptAtMostTenSyncsASecond() throws Exception {
        Node node = fleet.node();
        eventually(() -> fleet.calls("hgetall") == 2);
        int before = node.quotes().local("A");
        long start = System.nanoTime();

        for (int count = 1; count <= 200; count++) {
            fleet.redis().opsForHash().put("once:v1:shop:control", "bean:other", count + ":write");
            fleet.redis().convertAndSend("once:v1:shop:changes", "another node");
        }
        fleet.redis().opsForHash().put("once:v1:shop:control", "bean:quotes", "1:write");
        fleet.redis().convertAndSend("once:v1:shop:changes", "another node");
        eventually(() -> node.quotes().local("A") != before);

        assertThat(fleet.calls("hgetall") - 2).isLessThanOrEqualTo(2 + (System.nanoTime() - start) / 100_000_000);
    }
}

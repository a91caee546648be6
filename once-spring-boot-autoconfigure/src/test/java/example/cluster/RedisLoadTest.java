package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.once.Once;
import dev.once.OnceScope;
import example.cluster.Fleet.Node;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The figures under "Load on Redis" in the manual, from Redis's own command counts. */
@Tag("redis")
class RedisLoadTest {

    private static final String UNREGISTERED = "once.cluster.flush-on-crash=false";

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
        // Past the pause between messages, so that none is held back.
        await().pollDelay(Duration.ofMillis(110)).until(() -> true);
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
        List<Node> nodes = List.of(fleet.node(UNREGISTERED), fleet.node(UNREGISTERED), fleet.node(UNREGISTERED));
        Quotes first = nodes.get(0).quotes();
        first.shared("loads the scripts");
        // Each node syncs at its start and again on subscribing.
        eventually(() -> fleet.keys(":value").size() == 1 && fleet.fullSyncs() == 6);

        costs(3, 9, () -> first.shared("A"));
        costs(1, 2, () -> nodes.get(1).quotes().shared("A"));
        costs(0, 0, () -> first.shared("A"));
        // The first flush of a name also reads the hash again. Other nodes get it in the message.
        costs(1, 14, () -> nodes.get(0).cache().flush("quotes"));
        // A node that has flushed before also reads its receipt.
        costs(1, 14, () -> nodes.get(0).cache().flush("quotes"));
        costs(3, 9, () -> first.shared("B"));
        // The first entry also clears what an earlier record may have left.
        Node writer = nodes.get(2);
        costs(1, 19, () -> writer.cache().forgetCall(writer.quotes(), "shared", "A"));
        costs(1, 18, () -> writer.cache().forgetCall(writer.quotes(), "shared", "B"));
        eventually(() -> nodes.get(0).cache().count() == 0);
        costs(2, 8, () -> first.shared("B"));
    }

    @Test
    void namespaceGetsAtMostTenMessagesASecond() throws Exception {
        List<Node> writers = List.of(fleet.node(), fleet.node());
        Node reader = fleet.node();
        int before = reader.quotes().price("last");
        long start = System.nanoTime();
        for (int i = 0; i < 100; i++) {
            writers.get(i % 2).endpoint().flushMethod("quotes", "local");
        }
        writers.get(0).quotes().reprice("last");

        // The interval is an hour, so only a message that was held back can bring this.
        eventually(() -> reader.quotes().price("last") != before);
        assertThat(fleet.calls("publish")).isLessThanOrEqualTo(1 + (System.nanoTime() - start) / 100_000_000);
    }

    @Test
    void nodeThatStopsSendsTheMessageThatWasHeldBack() throws Exception {
        Node writer = fleet.node(UNREGISTERED);
        Node reader = fleet.node(UNREGISTERED);
        eventually(() -> fleet.fullSyncs() == 4);
        int before = reader.quotes().price("A");
        writer.endpoint().flushMethod("quotes", "local");
        writer.quotes().reprice("A");
        writer.context().close();

        eventually(() -> reader.quotes().price("A") != before);
    }

    @Test
    void syncReturnsOnlyWhatHasChanged() throws Exception {
        Map<String, String> many = new HashMap<>();
        IntStream.range(0, 100).forEach(i -> many.put("bean:other" + i, "1:" + UUID.randomUUID()));
        fleet.redis().opsForHash().putAll("once:v1:shop:control", many);
        Node writer = fleet.node(UNREGISTERED);
        Node reader = fleet.node(UNREGISTERED);
        eventually(() -> fleet.fullSyncs() == 4);
        int before = reader.quotes().local("A");
        long bytes = writer.relay().bytes() + reader.relay().bytes();

        writer.endpoint().flushMethod("quotes", "local");
        eventually(() -> reader.quotes().local("A") != before && writer.status().pendingChanges() == 0);
        assertThat(writer.relay().bytes() + reader.relay().bytes() - bytes)
                .isLessThan(many.toString().length() / 2);
    }

    @Test
    void messageThatHoldsNonsenseOnlyPromptsASync() throws Exception {
        Node node = fleet.node(UNREGISTERED);
        eventually(() -> fleet.fullSyncs() == 2);
        int before = node.quotes().local("A");
        for (String message : List.of("log ", "log x\t\t\t", "log x\t9 ab 1 1 1 1 1\tcd\nall\n9:x\t1 1 1 1 1 1")) {
            long scripts = fleet.calls("evalsha");
            fleet.redis().convertAndSend("once:v1:shop:changes", message);
            eventually(() -> fleet.calls("evalsha") > scripts);
        }
        assertThat(node.quotes().local("A")).isEqualTo(before);
        assertThat(node.status().failures()).isZero();
    }

    @Test
    void nodeSyncsAfterALongRecordWasEvicted() throws Exception {
        Node writer = fleet.node();
        for (int batch = 0; batch < 2; batch++) {
            IntStream.range(0, 3_000).forEach(i -> writer.quotes().reprice("sku" + i));
            writer.awaitSync();
        }
        assertThat(fleet.record()).hasSizeGreaterThan(5_000);
        fleet.redis().delete(Fleet.RECORD);

        assertThat(fleet.node().status().inSync()).isTrue();
    }

    @Test
    void nodeThatIsBehindTheLogReadsTheWholeHash() throws Exception {
        Node writer = fleet.node();
        Node reader = fleet.node();
        int before = reader.quotes().price("A");
        reader.relay().freeze();
        writer.endpoint().flushMethod("quotes", "price");
        IntStream.range(0, 300).forEach(i -> writer.endpoint().flushMethod("quotes", "local"));
        reader.relay().heal();

        eventually(() -> reader.quotes().price("A") != before);
    }

    @Test
    void formatOneIsLookedForOnlyWhileItsValuesCanLive() throws Exception {
        Brief brief = fleet.node(List.of(Brief.class)).bean(Brief.class);
        await().pollDelay(Duration.ofMillis(300)).until(() -> true);
        brief.number();
        assertThat(fleet.calls("pttl")).isOne();
    }

    static class Brief {

        @Once(scope = OnceScope.CLUSTER, ttl = "200ms")
        public int number() {
            return Fleet.body.run();
        }
    }

    /** A slow machine only makes the bound wider. */
    @Test
    void messagesPromptAtMostTenSyncsASecond() throws Exception {
        Node node = fleet.node(UNREGISTERED);
        eventually(() -> fleet.fullSyncs() == 2);
        int before = node.quotes().local("A");
        long start = System.nanoTime();

        for (int count = 1; count <= 200; count++) {
            fleet.redis().opsForHash().put("once:v1:shop:control", "bean:other", count + ":write");
            fleet.redis().convertAndSend("once:v1:shop:changes", "another node");
        }
        fleet.redis().opsForHash().put("once:v1:shop:control", "bean:quotes", "1:write");
        fleet.redis().convertAndSend("once:v1:shop:changes", "another node");
        eventually(() -> node.quotes().local("A") != before);

        assertThat(fleet.fullSyncs() - 2).isLessThanOrEqualTo(2 + (System.nanoTime() - start) / 100_000_000);
    }
}

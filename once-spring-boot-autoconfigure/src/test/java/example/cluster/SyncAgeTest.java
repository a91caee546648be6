package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.once.Once;
import example.cluster.Fleet.Node;
import example.support.Apps;
import example.support.Fork;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code once.cluster.max-sync-age}. */
@Tag("redis")
class SyncAgeTest {

    private static final String[] LIMITED = {"once.cluster.sync-interval=100ms", "once.cluster.max-sync-age=2s"};

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Counter implements UnaryOperator<String> {

        @Once
        @Override
        public String apply(String name) {
            return name + Fleet.body.run();
        }

        @Once
        public void prepare() {
            Fleet.body.run();
        }
    }

    @Test
    @Tag("fork")
    void firstCallAfterALongPauseIsNoHit() throws Exception {
        try (Relay relay = new Relay(fleet.port());
                NodeProcess node =
                        new NodeProcess(Fork.classPath(), relay.port(), List.of(Counter.class.getName()), LIMITED)) {
            eventually(() -> node.ask("A").equals(node.ask("A")));
            String cached = node.ask("A");
            node.signal("STOP");
            // Or the sync might win the race with the call.
            relay.freeze();
            await().pollDelay(Duration.ofSeconds(3)).until(() -> true);
            // Only now, since a signal takes a moment to stop every thread.
            node.send("A");
            node.signal("CONT");

            assertThat(node.answer()).isNotEqualTo(cached);
        }
    }

    @Test
    void nodeThatIsCutOffGivesNoHitsUntilItHasCaughtUp() throws Exception {
        Node node = fleet.node(LIMITED);
        Node other = fleet.node();
        Quotes quotes = node.quotes();
        eventually(() -> quotes.local("A") == quotes.local("A") && quotes.local("B") == quotes.local("B"));
        int flushed = quotes.local("A");
        int kept = quotes.local("B");
        node.relay().cut();
        other.quotes().write("A");

        eventually(() -> quotes.local("A") != flushed);
        assertThat(quotes.local("B")).isNotIn(kept, quotes.local("B"));
        assertThat(node.cache().isEnabled("quotes")).isTrue();
        assertThat(node.endpoint().bean("quotes").toString()).contains("out of sync");

        node.relay().heal();
        eventually(() -> quotes.local("B") == kept);
        assertThat(quotes.local("A")).isNotEqualTo(flushed);
    }

    @Test
    void voidMethodDoesNotRunAgain() throws Exception {
        Node node = fleet.node(List.of(Counter.class), LIMITED);
        node.bean(Counter.class).prepare();
        node.relay().cut();
        eventually(() -> node.status().syncAge().toSeconds() >= 3);

        node.bean(Counter.class).prepare();
        assertThat(Fleet.body.runs()).isOne();
    }

    @Test
    void limitWithinTheIntervalStopsStartUp() {
        Apps.with()
                .withPropertyValues(
                        "once.cluster.enabled=true", "once.cluster.namespace=shop", "once.cluster.max-sync-age=5s")
                .run(Apps.refused("max-sync-age must be longer than once.cluster.sync-interval"));
    }
}

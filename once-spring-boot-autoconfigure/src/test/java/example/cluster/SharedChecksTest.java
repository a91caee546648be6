package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.once.Once;
import dev.once.OnceScope;
import example.checks.Checks;
import example.support.Apps;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToIntFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("redis")
class SharedChecksTest {

    private static final AtomicInteger PRICE = new AtomicInteger();

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Prices {
        @Once(scope = OnceScope.CLUSTER, ttl = "1h")
        public int shared() {
            return PRICE.get();
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "1h")
        public CompletableFuture<Integer> future() {
            return CompletableFuture.completedFuture(PRICE.get());
        }

        @Once
        public int local() {
            return PRICE.get();
        }
    }

    private Fleet.Node node(String... settings) throws IOException {
        Fleet.Node node = fleet.node(List.of(Prices.class), settings);
        node.awaitSync();
        return node;
    }

    @ParameterizedTest
    @ValueSource(strings = {"shared", "future"})
    void wrongValueFromRedisIsFoundAndFlushedOnEveryNode(String method) throws IOException {
        ToIntFunction<Fleet.Node> price = node -> method.equals("shared")
                ? node.bean(Prices.class).shared()
                : node.bean(Prices.class).future().join();
        Fleet.Node plain = node();
        Fleet.Node checking = node("once.verify.rate=1", "once.cluster.sync-interval=200ms");
        price.applyAsInt(plain);
        fleet.awaitValue("value");
        int changed = PRICE.incrementAndGet();

        assertThat(price.applyAsInt(checking)).isEqualTo(changed);

        Fleet.eventually(() -> price.applyAsInt(plain) == changed
                && Checks.verdicts(checking.context(), "prices", method).equals(List.of(0L, 1L, 0L)));
        assertThat(Apps.counts(checking.context(), "prices", method)).containsExactly(1L, 0L, 0L, 0L);
    }

    @Test
    void flushThatComesWithTheNextSyncExcusesADifference() throws IOException {
        Fleet.Node writer = node();
        Fleet.Node reader = node("once.verify.rate=1");
        fleet.settle(writer, reader);
        reader.bean(Prices.class).local();
        PRICE.incrementAndGet();
        reader.bean(Prices.class).local();

        await().during(Duration.ofMillis(1_500))
                .until(() ->
                        Checks.verdicts(reader.context(), "prices", "local").equals(List.of(0L, 0L, 0L)));
        writer.cache().flush("prices");

        Fleet.eventually(
                () -> Checks.verdicts(reader.context(), "prices", "local").equals(List.of(0L, 0L, 1L)));
    }
}

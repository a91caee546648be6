package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import example.cluster.Fleet.Node;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import reactor.core.publisher.Flux;

@ExtendWith(OutputCaptureExtension.class)
@Tag("redis")
class OverloadTest {

    @RegisterExtension
    final Fleet fleet = new Fleet();

    private static CompletableFuture<Long> coldCalls(Node node, int count) {
        return Flux.range(0, count)
                .flatMap(node.quotes()::numbered, count)
                .count()
                .toFuture();
    }

    @Test
    void moreColdCallsThanTheQueueTakesAreNoOutage(CapturedOutput output) throws Exception {
        Node node = fleet.node("once.cluster.timeout=90s", "once.cluster.lease=1h");
        node.relay().freeze();
        CompletableFuture<Long> answered = coldCalls(node, 12_000);
        eventually(() -> Fleet.body.runs() > 0);
        node.relay().heal();

        assertThat(answered.get()).isEqualTo(12_000);
        eventually(() -> fleet.keys(":lease").isEmpty());
        assertThat(node.status().failures()).isZero();
        assertThat(output.getAll()).doesNotContain("lost Redis");
    }

    @Test
    void requestsThatExpiredInTheQueueAreNeverSent() throws Exception {
        Node node = fleet.node("once.cluster.timeout=500ms");
        node.awaitSync();
        node.relay().freeze();
        assertThat(coldCalls(node, 200).get()).isEqualTo(200);
        node.relay().heal();

        // This one is behind all the others in the queue.
        AtomicInteger keys = new AtomicInteger();
        eventually(() -> node.quotes().shared(keys.incrementAndGet()) != null
                && !fleet.keys(":value").isEmpty());
        // One for each worker, and each later miss looks for a value of either format.
        assertThat(fleet.calls("pttl"))
                .isLessThanOrEqualTo(16 + 2L * keys.get())
                .isLessThan(200);
    }
}

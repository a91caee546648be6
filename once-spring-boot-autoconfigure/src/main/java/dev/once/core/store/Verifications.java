package dev.once.core.store;

import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** How the checked hits of one method came out. The counters never fall. */
public final class Verifications {

    /**
     * A checked hit that was wrong.
     *
     * @param path the first field that differed, as in {@code lines[].price}
     * @param age that of the cached result
     */
    public record Difference(Instant time, String path, Duration age) {}

    public final LongAdder same = new LongAdder();
    public final LongAdder different = new LongAdder();
    public final LongAdder inconclusive = new LongAdder();

    private volatile @Nullable Difference last;

    Verifications() {}

    public void differed(Difference difference) {
        last = difference;
        different.increment();
    }

    public @Nullable Difference lastDifference() {
        return last;
    }

    /** Each counter under the name that meters and the endpoint give it. */
    public Map<String, LongAdder> byResult() {
        return Map.of("same", same, "different", different, "inconclusive", inconclusive);
    }
}

package example.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.spring.config.Durations;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** A clock that a test moves. As a bean it has the name that Once looks for. */
public final class OnceTicker implements Ticker {

    /** Near the overflow, which {@link System#nanoTime()} may be too. */
    private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 5_000_000_000L);

    @Override
    public long read() {
        return nanos.get();
    }

    public void advance(String duration) {
        nanos.addAndGet(Durations.parse(duration).toNanos());
    }

    /** Asserts that a call's result is kept for the first span, and gone after the second. */
    public void assertLasts(Supplier<?> call, String kept, String gone) {
        Object first = call.get();
        advance(kept);
        assertThat(call.get()).isEqualTo(first);
        advance(gone);
        assertThat(call.get()).isNotEqualTo(first);
    }
}

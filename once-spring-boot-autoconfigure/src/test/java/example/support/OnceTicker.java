package example.support;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.support.Durations;
import java.util.concurrent.atomic.AtomicLong;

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
}

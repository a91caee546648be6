package dev.once.core.spi;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.label.FlushClock;
import dev.once.core.label.LabelGroup;
import dev.once.core.store.Policy;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.LongPredicate;

/**
 * Knows when the recent flushes were, so that a result which may have come from a lagging replica can end when the lag has.
 * Flushes that are close together count as late as the last of them, which only ends a result that would have been right.
 */
public final class ReplicaLag implements LongConsumer {

    /** How finely the lag is divided. */
    private static final int SPANS_PER_LAG = 16;

    private static final int MAX_SPANS = 256;

    /** No result carries its labels, so a flush of it only moves the clock. */
    private static final LabelGroup NOTHING = new LabelGroup("replica lag", false);

    /** The flushes after a time of the flush clock, and when the first and the last of them ended. */
    private record Span(long after, long first, long last) {}

    private final Ticker ticker;
    private final long lag;

    /** The newest first. Guarded by this. */
    private final Deque<Span> spans = new ArrayDeque<>();

    public ReplicaLag(Ticker ticker, Duration lag) {
        this.ticker = ticker;
        this.lag = Policy.nanos(lag);
    }

    /** Hears of a flush that has ended at this time of the flush clock. */
    @Override
    public void accept(long time) {
        long now = ticker.read();
        synchronized (this) {
            Span newest = spans.peekFirst();
            if (newest != null && now - newest.first() <= lag / SPANS_PER_LAG) {
                spans.removeFirst();
                spans.addFirst(new Span(Math.min(newest.after(), time - 1), newest.first(), now));
            } else {
                spans.addFirst(new Span(time - 1, now, now));
            }
            if (spans.size() > MAX_SPANS) {
                Span oldest = spans.removeLast();
                Span next = spans.removeLast();
                spans.addLast(new Span(oldest.after(), oldest.first(), next.last()));
            }
        }
    }

    /**
     * For how many nanoseconds after {@code born} a result may be kept, or {@link Policy#NEVER} if no lag limits it.
     *
     * @param began when its run began
     * @param snapshot when a snapshot that the run may read began, on the flush clock, or {@link FlushClock#NEVER}
     * @param flushedSince whether a flush has reached the result after a time of the flush clock
     */
    public long limit(long began, long snapshot, long born, LongPredicate flushedSince) {
        long limit = limit(snapshot == FlushClock.NEVER ? began : earliest(snapshot, began), born, flushedSince);
        if (snapshot != FlushClock.NEVER && limit <= 0) {
            // While the flush clock stands still, a new snapshot cannot be told from one that began within the lag.
            NOTHING.flushIfNeverCarried();
        }
        return limit;
    }

    /** The earliest that the ticker can have read at a time of the flush clock, and no later than {@code latest}. */
    private synchronized long earliest(long time, long latest) {
        return spans.stream()
                .filter(span -> span.after() < time)
                .findFirst()
                .map(Span::first)
                .filter(first -> first - latest < 0)
                .orElse(latest);
    }

    private long limit(long began, long born, LongPredicate flushedSince) {
        List<Span> recent;
        synchronized (this) {
            recent = spans.stream().takeWhile(span -> began - span.last() < lag).toList();
        }
        if (recent.isEmpty() || !flushedSince.test(recent.get(recent.size() - 1).after())) {
            return Policy.NEVER;
        }
        return recent.stream()
                .filter(span -> flushedSince.test(span.after()))
                .findFirst()
                .map(span -> span.last() - born + lag)
                .orElse(Policy.NEVER);
    }
}

package dev.once.core.store;

import dev.once.SlowRun;
import dev.once.core.support.BypassReason;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** The counters of one method, summed over its overloads and instances. They never fall. */
public final class MethodStats {
    /** After so many calls, a method that has only bypassed draws a warning. */
    public static final int ALWAYS = 100;

    private static final int SLOWEST = 10;

    public final LongAdder hits = new LongAdder();
    public final LongAdder misses = new LongAdder();
    public final LongAdder stale = new LongAdder();
    public final LongAdder bypassed = new LongAdder();

    /** Entries that left to keep a size bound. */
    public final LongAdder evicted = new LongAdder();

    /** Entries that left to keep the memory budget. */
    public final LongAdder evictedForMemory = new LongAdder();

    public final LongAdder expired = new LongAdder();
    public final LongAdder flushed = new LongAdder();

    public final LongAdder successes = new LongAdder();
    public final LongAdder failures = new LongAdder();
    public final Verifications verifications = new Verifications();
    public final RunTimes successTimes = new RunTimes();
    public final RunTimes failureTimes = new RunTimes();

    private final LongAdder[] bypasses =
            Stream.of(BypassReason.values()).map(any -> new LongAdder()).toArray(LongAdder[]::new);

    private final AtomicInteger unasked = new AtomicInteger();
    private List<SlowRun> slowest = List.of();

    MethodStats() {}

    @SuppressWarnings("EnumOrdinal") // An array is the smallest map, and each method has one.
    public void bypassed(BypassReason reason) {
        bypasses[reason.ordinal()].increment();
        bypassed.increment();
    }

    /** Counts a bypass that nobody asked for, and tells whether it is the one that shows a method never to be cached. */
    public boolean countUnaskedBypass() {
        return unasked.get() < ALWAYS
                && unasked.incrementAndGet() == ALWAYS
                && hits.sum() + misses.sum() + stale.sum() == 0;
    }

    /** The count for every reason, in the enum's order. */
    @SuppressWarnings("EnumOrdinal")
    public Map<BypassReason, Long> bypasses() {
        Map<BypassReason, Long> counts = new EnumMap<>(BypassReason.class);
        Stream.of(BypassReason.values()).forEach(reason -> counts.put(reason, bypasses[reason.ordinal()].sum()));
        return counts;
    }

    public void ran(long nanos, boolean success) {
        (success ? successTimes : failureTimes).add(Math.max(0, nanos));
        (success ? successes : failures).increment();
    }

    /** The ten slowest runs, slowest first. */
    public synchronized List<SlowRun> slowest() {
        return slowest;
    }

    public synchronized void ranSlowly(SlowRun run) {
        slowest = Stream.concat(slowest.stream(), Stream.of(run))
                .sorted(Comparator.comparing(SlowRun::duration).reversed())
                .limit(SLOWEST)
                .toList();
    }
}

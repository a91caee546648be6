package dev.once.core;

import java.util.concurrent.atomic.LongAdder;

/** The counters of one method, summed over its overloads and instances. They never fall. */
public final class Figures {

    public final LongAdder hits = new LongAdder();
    public final LongAdder misses = new LongAdder();
    public final LongAdder stale = new LongAdder();
    public final LongAdder bypassed = new LongAdder();

    /** Entries that left to keep a size bound. */
    public final LongAdder evicted = new LongAdder();

    public final LongAdder expired = new LongAdder();
    public final LongAdder flushed = new LongAdder();

    public final LongAdder successes = new LongAdder();
    public final LongAdder successNanos = new LongAdder();
    public final LongAdder failures = new LongAdder();
    public final LongAdder failureNanos = new LongAdder();

    Figures() {}

    void ran(long nanos, boolean success) {
        (success ? successNanos : failureNanos).add(Math.max(0, nanos));
        (success ? successes : failures).increment();
    }
}

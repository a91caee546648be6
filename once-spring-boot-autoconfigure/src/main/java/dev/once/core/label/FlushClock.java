package dev.once.core.label;

import java.util.concurrent.atomic.AtomicLong;

/** Orders the flushes of this JVM. It moves whenever one ends. */
public final class FlushClock {

    /** Later than any flush. */
    public static final long NEVER = Long.MAX_VALUE;

    /** When a flush that is still under way will have ended. */
    static final long LATER = NEVER - 1;

    private static final AtomicLong TIME = new AtomicLong();

    private FlushClock() {}

    public static long now() {
        return TIME.get();
    }

    static long tick() {
        return TIME.incrementAndGet();
    }
}

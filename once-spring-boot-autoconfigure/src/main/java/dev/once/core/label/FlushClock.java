package dev.once.core.label;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** Orders the flushes of this JVM. It moves whenever one ends. */
public final class FlushClock {

    /** Later than any flush. */
    public static final long NEVER = Long.MAX_VALUE;

    /** When a flush that is still under way will have ended. */
    static final long LATER = NEVER - 1;

    private static final AtomicLong TIME = new AtomicLong();

    private static final List<LongConsumer> LISTENERS = new CopyOnWriteArrayList<>();

    private FlushClock() {}

    public static long now() {
        return TIME.get();
    }

    /** Tells a listener each new time, until the returned action is run. It is called under a lock, and must be quick. */
    public static Runnable watch(LongConsumer listener) {
        LISTENERS.add(listener);
        return () -> LISTENERS.remove(listener);
    }

    static long tick() {
        long time = TIME.incrementAndGet();
        for (LongConsumer listener : LISTENERS) {
            listener.accept(time);
        }
        return time;
    }
}

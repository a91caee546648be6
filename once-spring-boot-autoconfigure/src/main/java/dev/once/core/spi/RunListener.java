package dev.once.core.spi;

import dev.once.core.store.MemoizedOverload;
import dev.once.core.support.StackFrames;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Hears of every run that ends. */
public interface RunListener {

    RunListener NONE = new RunListener() {};

    /** The log context of this thread, for a run that may end on another. */
    default Map<String, String> context() {
        return Map.of();
    }

    /**
     * Called after the waiters have their answer.
     *
     * @param traceable whether the caller is on this thread's stack
     * @param context what {@link #context()} gave at the start, if it was asked
     */
    default void ran(MemoizedOverload overload, long nanos, boolean traceable, @Nullable Map<String, String> context) {}

    /** How application code is told from the rest of a stack. */
    default StackFrames callers() {
        return StackFrames.DEFAULT;
    }
}

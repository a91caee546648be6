package dev.once.core;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Hears of every run that ends. */
public interface RunWatcher {

    RunWatcher NONE = new RunWatcher() {};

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
    default void ran(Site site, long nanos, boolean traceable, @Nullable Map<String, String> context) {}

    /** How application code is told from the rest of a stack. */
    default Callers callers() {
        return Callers.DEFAULT;
    }
}

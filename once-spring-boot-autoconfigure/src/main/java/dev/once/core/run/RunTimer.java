package dev.once.core.run;

import dev.once.core.store.Policy;
import dev.once.core.support.Log;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Times one run: for the statistics, for the report of slow runs, and for waiters who may take over. */
final class RunTimer {
    private static final long WARN_AFTER = TimeUnit.SECONDS.toNanos(30);

    private final CachedMethod cachedMethod;
    private final Thread thread = Thread.currentThread();
    private final long claimed;
    private long began;
    private @Nullable Map<String, String> context;
    private boolean onCallersStack;
    private volatile boolean warned;

    RunTimer(CachedMethod cachedMethod, boolean onCallersStack) {
        this.onCallersStack = onCallersStack;
        this.cachedMethod = cachedMethod;
        this.claimed = cachedMethod.now();
        this.began = claimed;
    }

    /** When the run began, on its method's ticker. */
    long claimed() {
        return claimed;
    }

    /** Leaves the wait for Redis out of the run's time. */
    void restart() {
        began = cachedMethod.now();
    }

    /** Says whether the caller is on the stack of the thread that claimed the run. */
    void onCallersStack(boolean present) {
        onCallersStack = present;
    }

    boolean isOnCallersStack() {
        return onCallersStack && Thread.currentThread() == thread;
    }

    /** Notes the caller's log context, for a run that may end on another thread. */
    void rememberContext() {
        context = cachedMethod.services().listener().context();
    }

    /** Counts the run, and tells how long it took. */
    long stop(long now, boolean success) {
        cachedMethod.group().stats().ran(now - began, success);
        return now - began;
    }

    /** Tells the listener. */
    void report(long nanos) {
        cachedMethod.services().listener().ran(cachedMethod.overload(), nanos, isOnCallersStack(), context);
    }

    boolean isWithinMaxWait() {
        return cachedMethod.policy().maxWait() == null || patience() > 0;
    }

    /** How long a waiter may sleep before it calls {@link #isOverdue()}. */
    long patience() {
        Duration maxWait = cachedMethod.policy().maxWait();
        return (maxWait == null && !warned ? WARN_AFTER : Policy.nanos(maxWait)) - (cachedMethod.now() - claimed);
    }

    /** Whether a waiter is to take over. Without {@code maxWait}, a long run draws one warning instead. */
    boolean isOverdue() {
        if (patience() > 0) {
            return false;
        }
        if (cachedMethod.policy().maxWait() != null) {
            return true;
        }
        warned = true;
        Log.warn(cachedMethod.group() + " has kept callers waiting for 30 seconds. Its run began on thread \""
                + Log.clean(thread.getName(), 128)
                + "\". Set maxWait or once.defaults.max-wait to let a waiter take over");
        return false;
    }
}

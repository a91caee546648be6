package dev.once.core.run;

import dev.once.core.store.Policy;
import dev.once.support.Log;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Times one run: for the statistics, for the report of slow runs, and for waiters who may take over. */
final class RunTimer {
    private static final long WARN_AFTER = TimeUnit.SECONDS.toNanos(30);

    private final Loader loader;
    private final Thread thread = Thread.currentThread();
    private final long claimed;
    private long began;
    private @Nullable Map<String, String> context;
    private boolean onCallersStack;
    private volatile boolean warned;

    RunTimer(Loader loader) {
        this.loader = loader;
        this.claimed = loader.now();
        this.began = claimed;
    }

    /** Leaves the wait for Redis out of the run's time. */
    void restart() {
        began = loader.now();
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
        context = loader.services().listener().context();
    }

    /** Counts the run, lets its callers be answered, and only then tells the listener, which may be slow. */
    void stop(long now, boolean success, Runnable answer) {
        loader.method().stats().ran(now - began, success);
        boolean traceable = isOnCallersStack();
        answer.run();
        loader.services().listener().ran(loader.overload(), now - began, traceable, context);
    }

    boolean isWithinMaxWait() {
        return loader.policy().maxWait() == null || patience() > 0;
    }

    /** How long a waiter may sleep before it calls {@link #isOverdue()}. */
    long patience() {
        Duration maxWait = loader.policy().maxWait();
        return (maxWait == null && !warned ? WARN_AFTER : Policy.nanos(maxWait)) - (loader.now() - claimed);
    }

    /** Whether a waiter is to take over. Without {@code maxWait}, a long run draws one warning instead. */
    boolean isOverdue() {
        if (patience() > 0) {
            return false;
        }
        if (loader.policy().maxWait() != null) {
            return true;
        }
        warned = true;
        Log.warn(loader.method() + " has kept callers waiting for 30 seconds. Its run began on thread \""
                + Log.clean(thread.getName(), 128)
                + "\". Set maxWait or once.defaults.max-wait to let a waiter take over");
        return false;
    }
}

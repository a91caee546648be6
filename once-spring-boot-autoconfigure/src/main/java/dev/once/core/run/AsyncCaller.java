package dev.once.core.run;

import dev.once.OnceException;
import dev.once.core.spi.Call;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.MethodStats;
import dev.once.core.store.ResultStore;
import dev.once.support.Failures;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One caller of an async method. It follows the rules of {@link BlockingCaller}, and no thread waits for it. */
public abstract class AsyncCaller {

    private final Loader loader;
    private final ResultStore root;
    private final Call call;
    private final @Nullable SubscriberContext subscriber;
    private final @Nullable Run parent;
    private final MethodStats stats;
    private final AtomicBoolean answered = new AtomicBoolean();

    private volatile @Nullable Lookup entered;
    private @Nullable Run run;
    private boolean ownsRun;
    private boolean left;
    private @Nullable Future<?> timer;

    /** With no {@code parent} given, it is the run on this thread's stack, if any. */
    protected AsyncCaller(
            Loader loader, ResultStore root, Call call, @Nullable SubscriberContext subscriber, @Nullable Run parent) {
        this.loader = loader;
        this.root = root;
        this.call = call;
        this.subscriber = subscriber;
        this.parent = parent != null ? parent : CycleDetector.current();
        this.stats = loader.method().stats();
    }

    /**
     * Follows the future or publisher that the body returned, and reports its end to the run.
     *
     * @param background whether this is a refresh, which gets nothing of the caller's context
     */
    protected abstract void follow(Object returned, Run run, boolean background);

    /** Gives the caller its answer. This happens at most once. */
    protected abstract void answer(Outcome outcome);

    /** Hears that the body threw on this caller's behalf before it returned anything. */
    protected void bodyThrew(Throwable failure) {}

    /** Answers now or later, or returns {@code false} if the call is not memoized and must run by itself. */
    public final boolean enter() {
        Lookup lookup = Lookup.of(loader, root, call.key(subscriber), call, subscriber);
        entered = lookup;
        if (lookup != null && seek(lookup, true)) {
            return true;
        }
        stats.bypassed.increment();
        return false;
    }

    /** Withdraws the caller. When all of a run's callers have left, the run is cancelled. */
    public final void leave() {
        Run joined;
        boolean owner;
        synchronized (this) {
            left = true;
            joined = run;
            owner = ownsRun;
        }
        if (joined != null) {
            if (answered.compareAndSet(false, true)) {
                (owner ? stats.misses : stats.hits).increment();
            }
            switchTo(null, false);
        }
    }

    /** Runs tasks on threads that carry no caller's context. */
    public final Executor elsewhere() {
        return loader.services().background()::forCaller;
    }

    /** Whether the run is this caller's own, and not one that it joined. */
    public final synchronized boolean ownsRun() {
        return ownsRun;
    }

    private boolean seek(Lookup lookup, boolean onCallersStack) {
        Attempt attempt = Attempt.make(lookup, parent, this::start);
        if (attempt instanceof Attempt.Stored stored) {
            deliver(stored.outcome(), false);
            switchTo(null, false);
        } else if (attempt instanceof Attempt.Owned owned) {
            own(owned.run(), onCallersStack);
        } else if (attempt instanceof Attempt.Joined joined) {
            join(joined.run(), lookup);
        }
        return !(attempt instanceof Attempt.Bypass);
    }

    private void own(Run own, boolean onCallersStack) {
        switchTo(own, true);
        own.outcome().thenAccept(outcome -> deliver(outcome, true));
        if (onCallersStack) {
            own.timer().rememberContext();
        }
        own.timer().onCallersStack(onCallersStack);
        start(own);
        own.timer().onCallersStack(false);
    }

    /** Asks the cluster and then launches the body.  */
    private void start(Run own) {
        Lookup lookup = own.lookup();
        CompletableFuture<RemoteStore.Grant> asked;
        try {
            // A transaction's body must start on its thread, so it cannot wait for Redis.
            asked = lookup.transaction() != null ? null : own.askCluster();
        } catch (RuntimeException | Error e) {
            own.fail(e);
            return;
        }
        if (asked == null) {
            launch(own);
            return;
        }
        // Users' code stays off the threads that talk to Redis.
        Executor executor = asked.isDone() ? Runnable::run : elsewhere();
        asked.thenAcceptAsync(
                        grant -> {
                            if (own.accept(grant) != null) {
                                return;
                            }
                            if (lookup.isBackground() || !loader.method().isEnabled() || lookup.stillHolds()) {
                                launch(own);
                            } else {
                                throw loader.exception(
                                        "has another key on the thread that starts its body after asking Redis",
                                        "Pass immutable arguments, and read no thread-local in key or condition");
                            }
                        },
                        executor)
                .exceptionally(failure -> {
                    own.fail(Objects.requireNonNullElse(failure.getCause(), failure));
                    return null;
                });
    }

    private void launch(Run own) {
        boolean background = own.lookup().isBackground();
        if (own.hasEnded()) {
            return;
        }
        try {
            Object returned = CycleDetector.proceed(own);
            if (returned == null) {
                throw loader.exception("returned null", "Return a future or publisher, which may be empty");
            }
            follow(returned, own, background);
        } catch (Throwable failure) {
            if (!background) {
                bodyThrew(failure);
            }
            if (Failures.isInterruption(failure)) {
                own.abandon(null, failure);
            } else {
                own.fail(failure);
            }
        }
    }

    private void join(Run other, Lookup lookup) {
        switchTo(other, false);
        try {
            CycleDetector.join(parent, other);
        } catch (OnceException cycle) {
            deliver(new Outcome(Outcome.Kind.RAN, null, cycle), false);
            switchTo(null, false);
            return;
        }
        watch(other, lookup);
        Thread own = Thread.currentThread();
        AtomicBoolean joining = new AtomicBoolean(true);
        other.waiters().add(this).thenAccept(outcome -> {
            // The thread that ends the run may carry another caller's user, tenant or transaction. A stream is joined
            // there all the same, so that no element is missed; it moves to another thread by itself.
            if ((joining.get() && Thread.currentThread() == own) || outcome.kind() == Outcome.Kind.STREAMING) {
                hear(other, outcome, lookup);
            } else {
                elsewhere().execute(() -> hear(other, outcome, lookup));
            }
        });
        joining.set(false);
        if (!isWaitingFor(other)) {
            other.waiters().remove(this);
        }
    }

    private void hear(Run other, Outcome outcome, Lookup lookup) {
        if (!isWaitingFor(other)) {
            return;
        }
        if (outcome.kind() != Outcome.Kind.ABANDONED) {
            deliver(outcome, false);
        } else if (!takeOver(lookup)) {
            deliver(new Outcome(Outcome.Kind.RAN, null, cannotRunHere()), false);
        }
    }

    /** Throws unless this thread may run the body for this caller, which it may if the call means the same here. */
    public final void requireOwnContext() {
        Lookup lookup = entered;
        if (lookup != null && !lookup.stillHolds()) {
            throw cannotRunHere();
        }
    }

    private OnceException cannotRunHere() {
        return loader.exception(
                "lost the run that it had joined, and its key is bound to its caller's thread", "Call it again");
    }

    private synchronized void watch(Run other, Lookup lookup) {
        if (isWaitingFor(other)) {
            timer = loader.services().background().schedule(other.timer().patience(), () -> {
                if (!isWaitingFor(other) || other.waiters().outcome() != null) {
                    return;
                }
                if (other.timer().isOverdue()) {
                    takeOver(lookup);
                } else {
                    watch(other, lookup);
                }
            });
        }
    }

    /** Tries again. This is not the caller's thread, so it runs the body only if the call means the same here. */
    private boolean takeOver(Lookup lookup) {
        try {
            if (lookup.stillHolds()) {
                return seek(lookup, false);
            }
        } catch (RuntimeException e) {
            // A key contributor may throw away from the caller's thread.
            return rejoin(lookup);
        }
        return rejoin(lookup);
    }

    private boolean rejoin(Lookup lookup) {
        ResultStore store = lookup.transaction() == null ? lookup.prepareRun() : null;
        Run successor = store == null ? null : (Run) store.join(lookup.key());
        if (successor != null) {
            join(successor, lookup);
        }
        return successor != null;
    }

    private synchronized boolean isWaitingFor(Run other) {
        return run == other && !answered.get();
    }

    private void deliver(Outcome outcome, boolean ranBody) {
        if (answered.compareAndSet(false, true)) {
            stopTimer();
            answer(outcome.count(stats, ranBody));
        }
    }

    private void switchTo(@Nullable Run next, boolean owner) {
        Run previous;
        boolean gone;
        synchronized (this) {
            previous = run;
            gone = left;
            run = gone ? null : next;
            ownsRun = owner;
        }
        stopTimer();
        if (previous != null) {
            previous.waiters().remove(this);
            CycleDetector.leave(parent, previous);
            previous.leave();
        }
        if (gone && next != null) {
            if (answered.compareAndSet(false, true)) {
                (owner ? stats.misses : stats.hits).increment();
            }
            next.leave();
        }
    }

    private synchronized void stopTimer() {
        if (timer != null) {
            timer.cancel(false);
            timer = null;
        }
    }
}

package dev.once.core;

import dev.once.OnceException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One caller of an async method. It follows the rules of {@link BlockingCaller}, and no thread waits for it. */
public abstract class AsyncCaller {

    private final Store root;
    private final Call call;
    private final @Nullable Ambient ambient;
    private final @Nullable Run parent;
    private final Figures figures;
    private final AtomicBoolean answered = new AtomicBoolean();

    private volatile @Nullable Place entered;
    private @Nullable Run run;
    private boolean ownsRun;
    private boolean left;
    private @Nullable Future<?> timer;

    /** With no {@code parent} given, it is the run on this thread's stack, if any. */
    protected AsyncCaller(Store root, Call call, @Nullable Ambient ambient, @Nullable Run parent) {
        this.root = root;
        this.call = call;
        this.ambient = ambient;
        this.parent = parent != null ? parent : Cycles.current();
        this.figures = root.site().method().figures();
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
        Place place = Place.of(root, call.key(ambient), ambient);
        entered = place;
        if (place != null && seek(place, true)) {
            return true;
        }
        figures.bypassed.increment();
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
                (owner ? figures.misses : figures.hits).increment();
            }
            switchTo(null, false);
        }
    }

    /** Runs tasks on threads that carry no caller's context. */
    public final Executor elsewhere() {
        return root.site().facilities().background()::forCaller;
    }

    /** Whether the run is this caller's own, and not one that it joined. */
    public final synchronized boolean ownsRun() {
        return ownsRun;
    }

    private boolean seek(Place place, boolean onCallersStack) {
        while (true) {
            Outcome stored = place.lookUp(entry -> Refresh.start(place, entry, call, ambient, this::refresh));
            if (stored != null) {
                deliver(stored, false);
                switchTo(null, false);
                return true;
            }
            Store store = place.prepareRun();
            if (store == null) {
                return false;
            }
            call.missed(place.probe());
            Run candidate = new Run(store, place, call, parent);
            Run claimed = store.claim(candidate);
            if (claimed == candidate) {
                own(candidate, place, onCallersStack);
                return true;
            }
            if (claimed != null) {
                join(claimed, place);
                return true;
            }
        }
    }

    private void own(Run own, Place place, boolean onCallersStack) {
        switchTo(own, true);
        own.outcome().thenAccept(outcome -> deliver(outcome, true));
        if (onCallersStack) {
            own.rememberContext();
        }
        own.onCallersStack(onCallersStack);
        start(own, call, place);
        own.onCallersStack(false);
    }

    private void refresh(Run background, Call detached) {
        start(background, detached, null);
    }

    /** Asks the cluster and then launches the body. A background run has no place to check. */
    private void start(Run own, Call body, @Nullable Place place) {
        CompletableFuture<Remote.Grant> asked;
        try {
            // A transaction's body must start on its thread, so it cannot wait for Redis.
            asked = place != null && place.transaction() != null ? null : own.askCluster();
        } catch (RuntimeException | Error e) {
            own.fail(e);
            return;
        }
        if (asked == null) {
            launch(own, body, place == null);
            return;
        }
        // Users' code stays off the threads that talk to Redis.
        Executor executor = asked.isDone() ? Runnable::run : elsewhere();
        asked.thenAcceptAsync(
                        grant -> {
                            if (own.accept(grant) != null) {
                                return;
                            }
                            if (place == null || !own.site().method().isEnabled() || place.stillHolds(body, ambient)) {
                                launch(own, body, place == null);
                            } else {
                                throw own.site()
                                        .exception(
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

    private void launch(Run own, Call body, boolean background) {
        if (own.hasEnded()) {
            return;
        }
        try {
            Object returned = Cycles.proceed(own, body);
            if (returned == null) {
                throw own.site().exception("returned null", "Return a future or publisher, which may be empty");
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

    private void join(Run other, Place place) {
        switchTo(other, false);
        try {
            Cycles.join(parent, other);
        } catch (OnceException cycle) {
            deliver(new Outcome(Outcome.Kind.RAN, null, cycle), false);
            switchTo(null, false);
            return;
        }
        watch(other, place);
        Thread own = Thread.currentThread();
        AtomicBoolean joining = new AtomicBoolean(true);
        other.waiters().add(this).thenAccept(outcome -> {
            // The thread that ends the run may carry another caller's user, tenant or transaction. A stream is joined
            // there all the same, so that no element is missed; it moves to another thread by itself.
            if ((joining.get() && Thread.currentThread() == own) || outcome.kind() == Outcome.Kind.STREAMING) {
                hear(other, outcome, place);
            } else {
                elsewhere().execute(() -> hear(other, outcome, place));
            }
        });
        joining.set(false);
        if (!isWaitingFor(other)) {
            other.waiters().remove(this);
        }
    }

    private void hear(Run other, Outcome outcome, Place place) {
        if (!isWaitingFor(other)) {
            return;
        }
        if (outcome.kind() != Outcome.Kind.ABANDONED) {
            deliver(outcome, false);
        } else if (!takeOver(place)) {
            deliver(new Outcome(Outcome.Kind.RAN, null, cannotRunHere()), false);
        }
    }

    /** Throws unless this thread may run the body for this caller, which it may if the call means the same here. */
    public final void requireOwnContext() {
        Place place = entered;
        if (place != null && !place.stillHolds(call, ambient)) {
            throw cannotRunHere();
        }
    }

    private OnceException cannotRunHere() {
        return root.site()
                .exception(
                        "lost the run that it had joined, and its key is bound to its caller's thread",
                        "Call it again");
    }

    private synchronized void watch(Run other, Place place) {
        if (isWaitingFor(other)) {
            timer = root.site().facilities().background().schedule(other.patience(), () -> {
                if (!isWaitingFor(other) || other.waiters().outcome() != null) {
                    return;
                }
                if (other.isOverdue()) {
                    takeOver(place);
                } else {
                    watch(other, place);
                }
            });
        }
    }

    /** Tries again. This is not the caller's thread, so it runs the body only if the call means the same here. */
    private boolean takeOver(Place place) {
        try {
            if (place.stillHolds(call, ambient)) {
                return seek(place, false);
            }
        } catch (RuntimeException e) {
            // A key contributor may throw away from the caller's thread.
            return rejoin(place);
        }
        return rejoin(place);
    }

    private boolean rejoin(Place place) {
        Store store = place.transaction() == null ? place.prepareRun() : null;
        Run successor = store == null ? null : store.join(place.key());
        if (successor != null) {
            join(successor, place);
        }
        return successor != null;
    }

    private synchronized boolean isWaitingFor(Run other) {
        return run == other && !answered.get();
    }

    private void deliver(Outcome outcome, boolean ranBody) {
        if (answered.compareAndSet(false, true)) {
            stopTimer();
            answer(outcome.count(figures, ranBody));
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
            Cycles.leave(parent, previous);
            previous.leave();
        }
        if (gone && next != null) {
            if (answered.compareAndSet(false, true)) {
                (owner ? figures.misses : figures.hits).increment();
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

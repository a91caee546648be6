package dev.once.core.run;

import dev.once.OnceException;
import dev.once.core.dependency.Dependencies;
import dev.once.core.key.NoKey;
import dev.once.core.spi.Call;
import dev.once.core.spi.RunTracer;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Entry;
import dev.once.core.store.MethodStats;
import dev.once.core.store.ResultStore;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One caller of an async method. It follows the rules of {@link BlockingCaller}, and no thread waits for it. */
public abstract class AsyncCaller {
    private enum State {
        /** It has no answer yet. */
        WAITING,
        /** It has its answer. If that is a stream, it stays with the run until it leaves. */
        ANSWERED,
        /** It cancelled before it had an answer, and has not been counted as a hit or a miss yet. */
        LEAVING,
        /** It has left, and has been counted. */
        GONE
    }

    private final CachedMethod cachedMethod;
    private final ResultStore root;
    private final Call call;
    private final @Nullable SubscriberContext subscriber;
    private final @Nullable Run parent;
    private final @Nullable Dependencies outer;
    private final MethodStats stats;
    private volatile @Nullable Lookup entered;
    private volatile RunTracer.Span wait = RunTracer.Span.NONE;
    // The fields below are guarded by this.
    private State state = State.WAITING;

    /** The run that this caller owns or has joined. */
    private @Nullable Run run;

    /** The outer run, while it cannot settle because it has yet to hear what this call used. */
    private @Nullable Dependencies heldOpen;

    private @Nullable Future<?> timer;

    /**
     * Describes a caller.
     *
     * @param parent the run that waits for it. With none given, it is the run on this thread's stack, if any.
     * @param outer what collects for the run that uses its outcome, if there is one
     */
    protected AsyncCaller(
            CachedMethod cachedMethod,
            ResultStore root,
            Call call,
            @Nullable SubscriberContext subscriber,
            @Nullable Run parent,
            @Nullable Dependencies outer) {
        this.cachedMethod = cachedMethod;
        this.root = root;
        this.call = call;
        this.subscriber = subscriber;
        this.parent = parent != null ? parent : BodyInvoker.current();
        this.outer = outer;
        this.stats = cachedMethod.group().stats();
    }

    /**
     * Subscribes to the future or publisher that the body returned, and reports its end to the run.
     *
     * @param background whether this is a refresh, which gets nothing of the caller's context
     */
    protected abstract void subscribe(Object returned, Run run, boolean background);

    /** Gives the caller its answer. This happens at most once. */
    protected abstract void answer(Outcome outcome);

    /** Hears that the body threw on this caller's behalf before it returned anything. */
    protected void bodyThrew(Throwable failure) {}

    /** Loads what the subscriber's context has of these values only on demand, and then goes on. */
    protected void load(Set<String> names, Runnable then) {
        then.run();
    }

    /**
     * Answers now or later, or returns {@code false} if the call is not memoized and must run by itself.
     *
     * @param knownKey the key, if the hit path has read it already
     */
    public final boolean enter(@Nullable Object knownKey) {
        Object key = knownKey != null ? knownKey : cachedMethod.sample(call.key(subscriber));
        Lookup lookup = Lookup.of(cachedMethod, root, key, call, subscriber, outer);
        entered = lookup;
        NoKey cause = lookup == null ? null : seek(lookup, true);
        if (lookup == null || cause != null) {
            NestedCalls.bypassed(outer, cachedMethod, Objects.requireNonNullElse(cause, key), subscriber);
            return false;
        }
        return true;
    }

    /** Withdraws the caller. When all of a run's callers have left, the run is cancelled. */
    public final void leave() {
        Run joined;
        synchronized (this) {
            state = state == State.WAITING || state == State.LEAVING ? State.LEAVING : State.GONE;
            joined = run;
        }
        if (joined != null) {
            countUnanswered(joined);
            switchTo(null);
            passUp(joined, Outcome.of(Outcome.Kind.RAN, null));
        }
    }

    /** Runs tasks on threads that carry no caller's context. */
    public final Executor elsewhere() {
        return cachedMethod.services().background()::forCaller;
    }

    /** Whether the run is this caller's own, and not one that it joined. */
    public final synchronized boolean ownsRun() {
        return run != null && run.lookup() == entered;
    }

    /** Tells whether a run may still stream to this caller, given all that it has used so far. */
    public final void mayReceive(Run other, Consumer<Boolean> decision) {
        Lookup lookup = Objects.requireNonNull(entered);
        load(
                other.dependencies().inputs().reads(),
                () -> decision.accept(checkJoin(other, Outcome.of(Outcome.Kind.STREAMING, null), lookup)));
    }

    /** Starts the body outside any run and away from the caller's thread, or throws if this thread gives the call another key. */
    public final <T> T runAlone(Supplier<T> body) {
        Lookup lookup = Objects.requireNonNull(entered);
        return lookup.caller().runAsCaller(() -> {
            if (!holdsHere(lookup)) {
                throw cannotRunHere();
            }
            NestedCalls.unmemoized(outer, cachedMethod, subscriber);
            return body.get();
        });
    }

    /** Returns why the call cannot be memoized, or {@code null} if it is answered or under way. */
    private @Nullable NoKey seek(Lookup lookup, boolean onCallersStack) {
        RunOrJoin attempt = RunOrJoin.decide(lookup, parent, this::start);
        if (attempt instanceof RunOrJoin.Bypass bypass) {
            return bypass.cause();
        }
        if (attempt instanceof RunOrJoin.Answered stored) {
            switchTo(null);
            deliver(stored.outcome(), null, false);
            return null;
        }
        if (onCallersStack && outer != null && outer.open()) {
            synchronized (this) {
                heldOpen = outer;
            }
        }
        if (attempt instanceof RunOrJoin.Owned owned) {
            Run own = owned.run();
            own(own, onCallersStack, outcome -> {
                HitCheck check = outcome.kind() == Outcome.Kind.STORED ? HitCheck.ofFetched(lookup, outcome) : null;
                if (check == null) {
                    deliver(outcome.forOwner(), own, true);
                } else {
                    checkAsCaller(check, own, () -> deliver(outcome, own, true));
                }
            });
        } else if (attempt instanceof RunOrJoin.Checked checked) {
            check(checked.check(), onCallersStack);
        } else {
            join(((RunOrJoin.Joined) attempt).run(), lookup);
        }
        return null;
    }

    /** Runs the body for a checked hit, which counts as a hit whatever comes of it. */
    private void check(HitCheck check, boolean onCallersStack) {
        Run own = check.newRun(parent);
        own(own, onCallersStack, outcome -> {
            Outcome answer = check.hear(own, outcome);
            if (answer != null) {
                deliver(answer.forOwner(), check.firstRun(), false);
            } else {
                checkAsCaller(check, own, () -> deliver(check.giveUp().forOwner(), own, false));
            }
        });
    }

    /** Goes on with a check after a run has ended, on a thread that gives the call the same key. Without one it cannot. */
    private void checkAsCaller(HitCheck check, Run ended, Runnable otherwise) {
        Lookup lookup = Objects.requireNonNull(entered);
        if (ended.timer().isOnCallersStack()) {
            check(check, true);
            return;
        }
        elsewhere()
                .execute(() -> lookup.caller().runAsCaller(() -> {
                    if (holdsHere(lookup)) {
                        check(check, false);
                    } else {
                        otherwise.run();
                    }
                    return true;
                }));
    }

    private void own(Run own, boolean onCallersStack, Consumer<Outcome> then) {
        switchTo(own);
        ResultLifetimes.warnOfUnseenStatements(own.cachedMethod(), own.dependencies());
        own.waiters().owner().thenAccept(then);
        if (onCallersStack) {
            own.timer().rememberContext();
        }
        own.timer().onCallersStack(onCallersStack);
        start(own);
        own.timer().onCallersStack(false);
    }

    private void start(Run own) {
        new AsyncLauncher(own, this::subscribe, this::bodyThrew).start();
    }

    private void join(Run other, Lookup lookup) {
        switchTo(other);
        try {
            CycleDetector.beginWait(parent, other);
        } catch (OnceException cycle) {
            deliver(Outcome.failed(Outcome.Kind.RAN, cycle), other, false);
            switchTo(null);
            return;
        }
        RunTracer.Span span = lookup.trace().startWait();
        wait = span;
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
            span.end(null);
        }
    }

    private void hear(Run other, Outcome outcome, Lookup lookup) {
        if (outcome.kind() == Outcome.Kind.STREAMING && isWaitingFor(other)) {
            deliver(outcome, other, false);
            return;
        }
        load(other.dependencies().inputs().reads(), () -> {
            if (!isWaitingFor(other)) {
                return;
            }
            if (checkJoin(other, outcome, lookup)) {
                deliver(outcome, other, false);
            } else if (!takeOver(lookup)) {
                deliver(Outcome.failed(Outcome.Kind.RAN, cannotRunHere()), other, false);
            }
        });
    }

    /** Asks whether a run answers this caller. If not, it prepares the caller's next try. */
    private static boolean checkJoin(Run other, Outcome outcome, Lookup lookup) {
        JoinCheck check = JoinCheck.of(other, outcome, lookup);
        if (check != JoinCheck.ADMITTED) {
            lookup.retry(other.dependencies().inputs(), check == JoinCheck.RETRY_ALONE);
        }
        return check == JoinCheck.ADMITTED;
    }

    private OnceException cannotRunHere() {
        return cachedMethod.exception(
                "lost the run that it had joined, and its key is bound to its caller's thread", "Call it again");
    }

    private synchronized void watch(Run other, Lookup lookup) {
        if (isWaitingFor(other)) {
            boolean starves = lookup.mayStarve(other.lookup()) && lookup.isInReactiveTransaction();
            long patience =
                    Math.min(other.timer().patience(), starves ? BlockingCaller.WAIT_WITH_CONNECTION : Long.MAX_VALUE);
            timer = cachedMethod.services().background().schedule(patience, () -> {
                if (!isWaitingFor(other) || other.answer() != null) {
                    return;
                }
                if (starves) {
                    other.detach();
                    takeOver(lookup);
                } else if (other.timer().isOverdue()) {
                    takeOver(lookup);
                } else {
                    watch(other, lookup);
                }
            });
        }
    }

    /** Tries again on a thread of Once's own. That runs the body only if it gives the call the same key. */
    private boolean takeOver(Lookup lookup) {
        return lookup.caller().runAsCaller(() -> holdsHere(lookup) && seek(lookup, false) == null) || rejoin(lookup);
    }

    private static boolean holdsHere(Lookup lookup) {
        try {
            return lookup.stillHolds();
        } catch (RuntimeException e) {
            // A key contributor may throw away from the caller's thread.
            return false;
        }
    }

    /** Takes what another caller with the same key has stored or begun meanwhile. */
    private boolean rejoin(Lookup lookup) {
        Entry entry = lookup.entry();
        if (entry != null && !entry.isExpired() && Audience.excludes(lookup, entry) == null) {
            switchTo(null);
            deliver(Outcome.stored(Outcome.Kind.STORED, entry), null, false);
            return true;
        }
        Run successor = lookup.isIsolated() || lookup.isAlone()
                ? null
                : (Run) lookup.home().join(lookup.key());
        if (successor != null) {
            join(successor, lookup);
        }
        return successor != null;
    }

    private synchronized boolean isWaitingFor(Run other) {
        return run == other && (state == State.WAITING || state == State.LEAVING);
    }

    private void deliver(Outcome outcome, @Nullable Run from, boolean ranBody) {
        if (markAnswered()) {
            stopTimer();
            wait.end(null);
            if (outcome.kind() != Outcome.Kind.STREAMING) {
                passUp(from, outcome);
            }
            answer(outcome.count(stats, ranBody));
        }
    }

    /** Tells the outer run what this call used. That must come first, because answering the caller may end the outer run. */
    private void passUp(@Nullable Run from, Outcome outcome) {
        Lookup lookup = Objects.requireNonNull(entered);
        boolean owed;
        synchronized (this) {
            owed = heldOpen != null;
            heldOpen = null;
        }
        if (from == null) {
            NestedCalls.hit(outer, lookup, outcome);
        } else if (owed && from.hasEnded()) {
            NestedCalls.ran(outer, lookup, from, outcome);
        } else if (owed) {
            NestedCalls.left(outer, from);
        }
        if (owed && outer != null) {
            outer.close();
        }
    }

    private void switchTo(@Nullable Run next) {
        Run previous;
        boolean gone;
        synchronized (this) {
            previous = run;
            gone = state == State.LEAVING || state == State.GONE;
            run = gone ? null : next;
        }
        stopTimer();
        wait.end(null);
        if (previous != null) {
            previous.waiters().remove(this);
            CycleDetector.endWait(parent, previous);
            previous.leave();
        }
        if (gone && next != null) {
            countUnanswered(next);
            next.leave();
            passUp(next, Outcome.of(Outcome.Kind.RAN, null));
        }
    }

    /** Counts a caller who left before its answer, and makes sure that it gets none. */
    private void countUnanswered(Run left) {
        if (markAnswered()) {
            (left.lookup() == entered ? stats.misses : stats.hits).increment();
        }
    }

    /** Tells whether this is the first answer, which alone is counted and delivered. */
    private synchronized boolean markAnswered() {
        State before = state;
        state = before == State.WAITING || before == State.ANSWERED ? State.ANSWERED : State.GONE;
        return before == State.WAITING || before == State.LEAVING;
    }

    private synchronized void stopTimer() {
        if (timer != null) {
            timer.cancel(false);
            timer = null;
        }
    }
}

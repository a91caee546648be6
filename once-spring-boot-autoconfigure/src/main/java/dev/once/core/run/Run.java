package dev.once.core.run;

import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.Restriction;
import dev.once.core.dependency.Usage;
import dev.once.core.label.FlushClock;
import dev.once.core.result.CheckedResult;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.RunTracer;
import dev.once.core.store.Claim;
import dev.once.core.store.Entry;
import dev.once.core.store.Lifetime;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TimedEntry;
import dev.once.core.support.Log;
import dev.once.core.support.Types;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * One execution of a method's body, and the callers who wait for it. Blocking, async and background runs all end here.
 *
 * <p><b>States.</b> A run begins {@code RUNNING}, and its store lists it so that callers with the same key can join. It becomes
 * {@code DETACHED} when it loses that place. It becomes {@code ENDED} through {@link #succeed}, {@link #fail},
 * {@link #abandon}, {@link #accept} or cancellation. Those can race, and one compare-and-set picks the one that counts.
 *
 * <p><b>The order at the end.</b> The run first records the last things that it used, then stores its result, then leaves the
 * store's list, and only then answers its callers. So a new caller finds either the run or its result, and a caller who
 * hears of a failure and calls again never joins the failed run.
 *
 * <p><b>Flushes.</b> No flush stops a run. When the result is stored, the store checks under its lock that nothing which the
 * run used has been flushed since it began. {@link Audience} decides who may have the result.
 *
 * <p><b>Locks.</b> The body runs under none. This object's monitor guards only {@code waiters} and the first answer, and is
 * released before any caller's code runs. The store's lock guards {@code callers}.
 */
public final class Run implements Claim {

    enum State {
        /** Its result will be stored. */
        RUNNING,
        /** It goes on for the callers that it has, but takes no more and stores nothing. */
        DETACHED,
        ENDED,
        /** Its blocking caller has returned. After a stack overflow that can happen although the run never ended. */
        OFF_STACK
    }

    private static final AtomicReferenceFieldUpdater<Run, State> STATE =
            AtomicReferenceFieldUpdater.newUpdater(Run.class, State.class, "state");

    private final ResultStore store;
    private final Lookup lookup;
    private final Object key;
    private final @Nullable Run parent;
    private final Dependencies dependencies;
    private final RunTimer timer;
    private final @Nullable RemoteExchange remote;

    /** {@code OFF_STACK} is assigned from outside, because after a stack overflow even a call of a setter can fail. */
    volatile State state = State.RUNNING;

    private volatile RunTracer.Span span = RunTracer.Span.NONE;

    /** What the callers were told first: the end, or a stream. */
    private volatile @Nullable Outcome answer;

    private @Nullable Waiters waiters;
    private int callers = 1;

    /** The runs that joined this one, and how often each did. Guarded by the cycle detector. */
    @Nullable
    Map<Run, Integer> joiners;

    Run(ResultStore store, Lookup lookup, @Nullable Run parent) {
        CachedMethod method = lookup.cachedMethod();
        this.store = store;
        this.lookup = lookup;
        this.key = lookup.key();
        this.parent = parent;
        this.dependencies = new Dependencies(
                method.services().ticker(),
                method.varyBy(),
                method.kind() == CachedMethod.Kind.FOLLOWING,
                lookup.nesting() == Lookup.Nesting.IN_SECOND_RUN);
        this.timer = new RunTimer(method, !lookup.isBackground());
        this.remote = method.remote() == null ? null : new RemoteExchange(lookup, method.remote());
        if (lookup.transaction() != null) {
            limitTo(Audience.atStart(lookup));
        }
    }

    /** Records a limit that the caller's transaction or persistence context sets, so that it also holds for outer runs. */
    private void limitTo(Audience limit) {
        if (limit.transaction() != null) {
            dependencies.use(limit.transaction());
        }
        if (limit.callerOnly()) {
            Log.debug(() -> cachedMethod().group()
                    + " is not shared for this call: its persistence context has unsaved edits or predates a flush");
            dependencies.restrict(Restriction.PRIVATE_ENTITIES);
        }
    }

    void setSpan(RunTracer.Span started) {
        span = started;
        if (hasEnded()) {
            // Another thread cancelled the run before the span existed, and could not end it.
            started.end(null);
        }
    }

    /** Ends the run, and returns the state that it was in, or {@code null} if it had ended already. */
    private @Nullable State end() {
        if (STATE.compareAndSet(this, State.RUNNING, State.ENDED)) {
            return State.RUNNING;
        }
        return STATE.compareAndSet(this, State.DETACHED, State.ENDED) ? State.DETACHED : null;
    }

    /** Ends the run with a result. It is stored, if it may be, before any caller hears of it. */
    public Outcome succeed(@Nullable Object value) {
        CheckedResult checked;
        boolean cacheable;
        Lifetime lifetime;
        try {
            checked = cachedMethod().results().check(value);
            cacheable = checked.isCacheable();
            lifetime = cacheable ? ResultLifetimes.ofResult(lookup, value) : null;
        } catch (RuntimeException | Error e) {
            return fail(e);
        }
        if (checked.kind() == CheckedResult.Kind.UNSHAREABLE) {
            dependencies.restrict(Restriction.UNSHAREABLE_RESULT);
            return abandon(value, null);
        }
        Outcome result = new Outcome(
                Outcome.Kind.RAN,
                checked.value(),
                null,
                null,
                checked.kind() == CheckedResult.Kind.ENTITIES ? value : null);
        State before = end();
        if (before == null) {
            return result;
        }
        long now = cachedMethod().now();
        try {
            if (Types.isResource(value)) {
                dependencies.followNothing();
            }
            settle(cacheable, value, lifetime);
            if (before == State.RUNNING && lifetime != null) {
                write(checked.value(), now);
                return result;
            }
            if (!cacheable) {
                result = Objects.requireNonNullElse(
                        LastValue.forFailedResult(lookup, checked.kind() == CheckedResult.Kind.ERROR_RESPONSE), result);
            } else if (before == State.RUNNING) {
                writer().removeOld();
            }
            releaseLease();
            return result;
        } finally {
            store.drop(this);
            announce(result, now, cacheable);
        }
    }

    /** The result may hold the outcome of an async call that the body began, so it is stored only when all of those have ended. */
    private void write(@Nullable Object value, long now) {
        Usage used = dependencies.usage();
        if (Audience.isKnown(cachedMethod(), used)) {
            writer().write(value, used, now, timer.isOnCallersStack());
        } else {
            releaseLease();
            dependencies.whenSettled(() -> writer().write(value, dependencies.usage(), now, false));
        }
        allowNextRefresh();
    }

    private ResultWriter writer() {
        return new ResultWriter(lookup, remote, timer.claimed());
    }

    /** If this was a refresh that did not replace its entry, another may try after a pause. */
    private void allowNextRefresh() {
        TimedEntry refreshed = lookup.refreshed();
        if (refreshed != null) {
            refreshed.backOff(false);
        }
    }

    /** Ends the run with a failure, for all its callers. */
    public Outcome fail(Throwable failure) {
        Outcome result = Outcome.failed(Outcome.Kind.RAN, failure);
        if (end() == null) {
            return result;
        }
        try {
            span.end(failure);
            settle(false, null, null);
            // The pause after a failure must begin while the run is still listed, or a new run could start in between.
            result = Objects.requireNonNullElse(LastValue.forException(writer(), failure), result);
        } finally {
            detach();
            announce(result, cachedMethod().now(), false);
        }
        return result;
    }

    /** Ends the run with an answer that is the runner's alone. Nothing is stored, and a waiter takes over. */
    Outcome abandon(@Nullable Object value, @Nullable Throwable failure) {
        Outcome result = new Outcome(Outcome.Kind.ABANDONED, value, failure, null, null);
        if (end() != null) {
            span.end(failure);
            giveUp();
            announce(result, cachedMethod().now(), failure == null);
        }
        return result;
    }

    /** Ends a run whose body never began, and lets a waiter take over. */
    void withdraw(Throwable reason) {
        if (cancel()) {
            answer(Outcome.failed(Outcome.Kind.ABANDONED, reason));
        }
    }

    private void giveUp() {
        detach();
        settle(false, null, cachedMethod().overload().lifetime());
        allowNextRefresh();
    }

    /** Records what only the end shows: the tags and lifetime of the result, and whether the caller's snapshot was outdated. */
    private void settle(boolean returned, @Nullable Object value, @Nullable Lifetime lifetime) {
        try {
            span.end(null);
            if (!cachedMethod().families().isEmpty()) {
                dependencies.tag(lookup.call().tags(returned, value));
            }
            if (lookup.hasSnapshot()) {
                limitTo(Audience.ofSnapshot(lookup, dependencies.inputs()));
            }
        } finally {
            dependencies.end(lifetime);
        }
    }

    private void announce(Outcome result, long now, boolean success) {
        if (Dependencies.current() == dependencies) {
            dependencies.outside(() -> tell(result, now, success));
        } else {
            tell(result, now, success);
        }
    }

    /** Counts the run, answers its callers, and only then tells the listener, which may be slow. */
    private void tell(Outcome result, long now, boolean success) {
        long nanos = timer.stop(now, success);
        answer(result);
        timer.report(nanos);
    }

    private void answer(Outcome result) {
        if (Log.isDebugEnabled()) {
            MissLog.remember(lookup, dependencies, result);
        }
        Waiters all;
        synchronized (this) {
            if (answer != null) {
                return;
            }
            answer = result;
            all = waiters;
        }
        if (all != null) {
            all.answer(result);
        }
    }

    /** What the callers of a stream get for one element. After one that cannot be shared, the stream is its owner's alone. */
    public Object checkElement(Object element) {
        CheckedResult checked = cachedMethod().results().checkOne(element);
        if (!checked.isCacheable()) {
            dependencies.restrict(Restriction.UNSHAREABLE_RESULT);
            detach();
        }
        return Objects.requireNonNull(checked.value());
    }

    /** Gives the callers a stream to subscribe to while the run goes on. */
    public void stream(Object stream) {
        dependencies.outside(() -> answer(Outcome.of(Outcome.Kind.STREAMING, stream)));
    }

    /** Lets the run go on for the callers it has, but take no more and store nothing. */
    public void detach() {
        displaced();
        store.drop(this);
        releaseLease();
    }

    @Override
    public void displaced() {
        STATE.compareAndSet(this, State.RUNNING, State.DETACHED);
    }

    /** Names what stops the body when the last caller has left. */
    public void onCancel(Runnable action) {
        waiters().cancelled().thenRun(action);
    }

    /** Takes one caller off the run. The last one cancels it. */
    void leave() {
        if (store.leave(this)) {
            cancel();
        }
    }

    private boolean cancel() {
        boolean first = end() != null;
        if (first) {
            giveUp();
            waiters().cancelled().complete(true);
        }
        return first;
    }

    /** Asks the other nodes for the value, or returns {@code null} if this run stays on its node. */
    @Nullable
    CompletableFuture<RemoteStore.Grant> askCluster(boolean async) {
        CompletableFuture<RemoteStore.Grant> asked = remote == null ? null : remote.ask(async);
        if (asked != null) {
            onCancel(() -> {
                asked.cancel(false);
                asked.thenAccept(RemoteStore.Grant::release);
            });
        }
        return asked;
    }

    /** Takes the cluster's answer. If that holds a value for this caller, the run ends with it. If not, the body is to run. */
    @Nullable
    Outcome accept(RemoteStore.Grant grant) {
        RemoteStore.Found found = Objects.requireNonNull(remote).take(grant);
        if (found == null) {
            timer.restart();
            return null;
        }
        Outcome result = Outcome.of(Outcome.Kind.STORED, found.value());
        State before = end();
        if (before != null) {
            dependencies.tag(found.inputs().labels());
            found.inputs().reads().forEach(name -> dependencies.inherit(name, "its result from another node"));
            dependencies.end(ResultLifetimes.ofFetched(cachedMethod()));
            Entry entry = before == State.RUNNING
                    ? writer().write(
                                    found.value(),
                                    dependencies.usage(),
                                    cachedMethod().now() - found.ageNanos(),
                                    false)
                    : null;
            result = entry == null ? result : Outcome.stored(Outcome.Kind.STORED, entry);
            store.drop(this);
            answer(result);
        }
        return result;
    }

    private void releaseLease() {
        if (remote != null) {
            remote.release();
        }
    }

    @Override
    public Object key() {
        return key;
    }

    @Override
    public boolean isJoinable() {
        return state != State.OFF_STACK && timer.isWithinMaxWait() && !isOutdatedAt(FlushClock.now());
    }

    /**
     * Whether a call that began at this time of the flush clock came after a flush of something that the run has used so far.
     * For a stream any flush counts, because its elements cannot be taken back if it later uses what was flushed.
     */
    boolean isOutdatedAt(long time) {
        long since = lookup.readsSince(dependencies.began());
        Outcome first = answer;
        boolean streaming = first != null && first.kind() == Outcome.Kind.STREAMING;
        return time > since
                && ((streaming && time > dependencies.began())
                        || lookup.flushedAt(since, dependencies.inputs()) <= time);
    }

    @Override
    public int addCallers(int more) {
        callers += more;
        return callers;
    }

    public Dependencies dependencies() {
        return dependencies;
    }

    public RunTracer.Span span() {
        return span;
    }

    boolean hasEnded() {
        State now = state;
        return now == State.ENDED || now == State.OFF_STACK;
    }

    /** What the callers have been told, if anything. */
    @Nullable
    Outcome answer() {
        return answer;
    }

    synchronized Waiters waiters() {
        if (waiters == null) {
            waiters = new Waiters();
            Outcome given = answer;
            if (given != null) {
                waiters.answer(given);
            }
        }
        return waiters;
    }

    RunTimer timer() {
        return timer;
    }

    Lookup lookup() {
        return lookup;
    }

    CachedMethod cachedMethod() {
        return lookup.cachedMethod();
    }

    @Nullable
    Run parent() {
        return parent;
    }
}

package dev.once.core.run;

import dev.once.core.dependency.CallerValues;
import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TransactionState;
import dev.once.core.flush.TransactionUse;
import dev.once.core.label.FlushClock;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.RunTracer;
import dev.once.core.store.Claim;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.support.Failures;
import dev.once.core.support.Types;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One run of a body and the callers who share it. Blocking, async and background runs all end here, by one rule. */
public final class Run implements Claim {
    private final ResultStore store;
    private final Lookup lookup;
    private final @Nullable Run parent;
    private final Dependencies dependencies;
    private final RunTimer timer;
    private final RemoteExchange remote;
    private final ResultWriter writer;
    private final Waiters waiters = new Waiters();
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    private final AtomicBoolean ended = new AtomicBoolean();
    private int callers = 1;
    private volatile boolean detached;
    private volatile boolean streaming;
    private volatile RunTracer.Span span = RunTracer.Span.NONE;
    private volatile boolean unshareable;

    /** Set, with no call, when a blocking run leaves its stack: after a stack overflow it may not manage to end. */
    volatile boolean unwound;

    /** The runs that joined this one, and how often each did. Guarded by the cycle detector. */
    @Nullable
    Map<Run, Integer> joiners;

    Run(ResultStore store, Lookup lookup, @Nullable Run parent) {
        CachedMethod cachedMethod = lookup.cachedMethod();
        this.store = store;
        this.lookup = lookup;
        this.parent = parent;
        this.dependencies = new Dependencies(
                cachedMethod.services().ticker(),
                cachedMethod.varyBy().sharedAcross(),
                cachedMethod.kind() == CachedMethod.Kind.FOLLOWING);
        this.timer = new RunTimer(cachedMethod);
        this.remote = new RemoteExchange(lookup);
        this.writer = new ResultWriter(lookup, dependencies, remote);
        TransactionState transaction = lookup.transaction();
        if (transaction != null
                && (lookup.isIsolated()
                        || (cachedMethod.policy().transactional() && transaction.isolates(cachedMethod.group())))) {
            dependencies.use(TransactionUse.of(
                    transaction,
                    cachedMethod.policy().transactional() && transaction.predatesFlush(cachedMethod.group())));
        }
    }

    /** Starts the span, and notes what the body uses on this thread until the returned action is run. */
    Runnable beginBody() {
        MissLog.explain(lookup);
        span = lookup.trace().startRun();
        if (ended.get()) {
            // It was cancelled meanwhile, by a thread that saw no span.
            span.end(null);
        }
        dependencies.tag(lookup.call().tags());
        return dependencies.collect(CallerValues.watchable(
                cachedMethod().services().varyByResolvers().get()));
    }

    /** Ends the run with a result. It is stored, if it may be, before any caller hears of it. */
    public Outcome succeed(@Nullable Object value) {
        boolean serverError;
        boolean failed;
        boolean keep;
        Object shared;
        try {
            serverError = cachedMethod().results().isFailure(value);
            failed = serverError || Failures.isFailedResult(value);
            keep = !failed && lookup.call().keeps(value);
            shared = value == null ? null : cachedMethod().results().share(value);
        } catch (RuntimeException | Error e) {
            return fail(e);
        }
        if (value != null && shared == null) {
            unshareable = true;
            return abandon(value, null);
        }
        Outcome result = Outcome.of(Outcome.Kind.RAN, shared);
        if (!ended.compareAndSet(false, true)) {
            return result;
        }
        long now = cachedMethod().now();
        try {
            boolean entitled = !detached && (lookup.isAlone() || store.lists(this));
            if (Types.isResource(value)) {
                dependencies.followNothing();
            }
            settle(!failed, value);
            if (failed) {
                result = Objects.requireNonNullElse(LastValue.forFailedResult(lookup, serverError), result);
            } else if (entitled && keep) {
                write(shared, now);
                return result;
            } else if (entitled) {
                writer.removeOld();
            }
            remote.release();
            return result;
        } finally {
            store.drop(this);
            announce(result, now, !failed);
        }
    }

    /** The result may hold the outcome of an async call that the body began, so it waits for all of those. */
    private void write(@Nullable Object value, long now) {
        CachedMethod.Kind kind = cachedMethod().kind();
        if (dependencies.isSettled() || kind == CachedMethod.Kind.VOID || kind == CachedMethod.Kind.FUNCTION) {
            writer.write(value, now, timer.isOnCallersStack());
        } else {
            remote.release();

            dependencies.whenSettled(() -> writer.write(value, now, false));
        }
        // If the result did not replace the entry, another run may try.
        Optional.ofNullable(lookup.refreshed()).ifPresent(entry -> entry.backOff(false));
    }

    /** Ends the run with a failure. The run is unlisted before any caller hears of it. */
    public Outcome fail(Throwable failure) {
        Outcome result = Outcome.failed(Outcome.Kind.RAN, failure);
        if (!ended.compareAndSet(false, true)) {
            return result;
        }
        try {
            span.end(failure);
            settle(false, null);
            // Before the run is unlisted, so that no new run slips in ahead of the pause.
            result = Objects.requireNonNullElse(LastValue.forException(lookup, failure), result);
        } finally {
            detach();
            announce(result, cachedMethod().now(), false);
        }
        return result;
    }

    /** Ends the run with an answer that is the runner's alone. Nothing is stored, and a waiter takes over. */
    Outcome abandon(@Nullable Object value, @Nullable Throwable failure) {
        Outcome result = new Outcome(Outcome.Kind.ABANDONED, value, failure, null);
        if (ended.compareAndSet(false, true)) {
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
        settle(false, null);
        Optional.ofNullable(lookup.refreshed()).ifPresent(entry -> entry.backOff(false));
    }

    /** Adds what only the end shows, and lets the method learn from all that the run read. */
    private void settle(boolean returned, @Nullable Object value) {
        try {
            span.end(null);
            dependencies.tag(lookup.call().tags(returned, value));
            writer.checkSnapshot();
        } finally {
            dependencies.close();
        }
        dependencies.whenSettled(() -> cachedMethod().varyBy().learn(dependencies.inputs()));
    }

    private void announce(Outcome result, long now, boolean success) {
        dependencies.outside(() -> timer.stop(now, success, () -> answer(result)));
    }

    /** The owner comes last, because its continuation runs on this thread and may block. */
    private void answer(Outcome result) {
        MissLog.remember(lookup, dependencies, writer.began(), result);
        if (waiters.answer(result)) {
            outcome.complete(result);
        }
    }

    /** What the callers of a stream get for one element. After one that cannot be shared, the stream is its owner's alone. */
    public Object share(Object element) {
        Object shared = cachedMethod().results().shareOne(element);
        if (shared == null) {
            unshareable = true;
            detach();
        }
        return Objects.requireNonNullElse(shared, element);
    }

    /** Whether the result turned out to be one that only the run's owner may get. */
    boolean isUnshareable() {
        return unshareable;
    }

    /** Gives the callers a stream to follow while the run goes on. */
    public void stream(Object stream) {
        streaming = true;
        dependencies.outside(() -> answer(Outcome.of(Outcome.Kind.STREAMING, stream)));
    }

    /** Lets the run go on for the callers it has, but take no more and store nothing. */
    public void detach() {
        detached = true;
        store.drop(this);
        remote.release();
    }

    /** Names what stops the body when the last caller has left. */
    public void onCancel(Runnable action) {
        cancelled.thenRun(action);
    }

    /** Takes one caller off the run. The last one cancels it. */
    void leave() {
        if (store.leave(this)) {
            cancel();
        }
    }

    private boolean cancel() {
        boolean first = ended.compareAndSet(false, true);
        if (first) {
            giveUp();
            cancelled.complete(true);
        }
        return first;
    }

    /** Asks the other nodes first, or returns {@code null} if this run is none of their business. */
    @Nullable
    CompletableFuture<RemoteStore.Grant> askCluster(boolean async) {
        CompletableFuture<RemoteStore.Grant> answer = remote.ask(async);
        if (answer != null) {
            onCancel(() -> {
                answer.cancel(false);
                answer.thenAccept(RemoteStore.Grant::release);
            });
        }
        return answer;
    }

    /** Takes the cluster's answer. If that holds a value that the caller may see, the run ends with it; if not, the body is to run. */
    @Nullable
    Outcome accept(RemoteStore.Grant answer) {
        RemoteStore.Found found = answer.found();
        if (found == null || lookup.hasFlushed(found.inputs())) {
            remote.granted(found == null ? answer : RemoteStore.Grant.LOCAL);
            timer.restart();
            return null;
        }
        Object fetched = found.value();
        Object value = fetched == null ? null : cachedMethod().results().share(fetched);
        if (fetched != null && value == null) {
            timer.restart();
            return null;
        }
        Outcome result = Outcome.of(Outcome.Kind.STORED, value);
        if (ended.compareAndSet(false, true)) {
            boolean entitled = !detached && store.lists(this);
            remote.adopt(found, dependencies);
            dependencies.close();
            Entry entry = entitled ? writer.write(value, cachedMethod().now() - found.ageNanos(), false) : null;
            result = entry == null ? result : Outcome.stored(Outcome.Kind.STORED, entry);
            store.drop(this);
            answer(result);
        }
        return result;
    }

    @Override
    public Object key() {
        return lookup.key();
    }

    /** A stream cannot be taken back when a later label shows that a flush reached it, so any flush closes it. */
    @Override
    public boolean isJoinable() {
        return !unwound && timer.isWithinMaxWait() && !isOutdatedAt(FlushClock.now());
    }

    /** Whether a call that began at this time of the flush clock must not get this run's answer, as far as is known. */
    boolean isOutdatedAt(long time) {
        long since = writer.readsSince();
        return time > since
                && ((streaming && time > writer.began()) || lookup.flushedAt(since, dependencies.inputs()) <= time);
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
        return ended.get() || unwound;
    }

    /** For the caller who owns the run, and nobody else. */
    CompletableFuture<Outcome> outcome() {
        return outcome;
    }

    Waiters waiters() {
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

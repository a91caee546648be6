package dev.once.core.run;

import dev.once.core.spi.RemoteStore;
import dev.once.core.store.Claim;
import dev.once.core.store.Entry;
import dev.once.core.store.FlushLog;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.ResultStore;
import dev.once.support.Failures;
import dev.once.support.Types;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One run of a body and the callers who share it. Blocking, async and background runs all end here, by one rule. */
public final class Run implements Claim {
    private final ResultStore store;
    private final Lookup lookup;
    private final @Nullable Run parent;
    private final RunTimer timer;
    private final ResultWriter writer;
    private final Waiters waiters = new Waiters();
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    private final AtomicBoolean ended = new AtomicBoolean();
    private int callers = 1;
    private List<FlushLog.Active> overlapping = List.of();
    private boolean outdated;

    /** Set, with no call, when a blocking run leaves its stack: after a stack overflow it may not manage to end. */
    volatile boolean unwound;

    /** The runs that joined this one, and how often each did. Guarded by the cycle detector. */
    @Nullable
    Map<Run, Integer> joiners;

    Run(ResultStore store, Lookup lookup, @Nullable Run parent) {
        this.store = store;
        this.lookup = lookup;
        this.parent = parent;
        this.timer = new RunTimer(lookup.loader());
        this.writer = new ResultWriter(store, lookup);
    }

    /** Ends the run with a result. It is stored, if it may be, before any caller hears of it. */
    public Outcome succeed(@Nullable Object value) {
        boolean failed = Failures.isFailedResult(value);
        boolean keep;
        try {
            keep = !failed && lookup.call().keeps(value);
        } catch (RuntimeException | Error e) {
            return fail(e);
        }
        if (value != null && Types.isSingleUse(value.getClass())) {
            loader().method()
                    .warnings()
                    .once(
                            "single-use",
                            "returned a " + value.getClass().getName()
                                    + ", which can be read only once, so it is not memoized. Return a List or a byte[]");
            return abandon(value, null);
        }
        Outcome result = Outcome.of(Outcome.Kind.RAN, value);
        if (!ended.compareAndSet(false, true)) {
            return result;
        }
        long now = loader().now();
        try {
            if (failed) {
                lookup.backOff(false);
                detach();
            } else {
                writer.write(this, keep ? loader().overload().newEntry(key(), value, now) : null);
            }
        } finally {
            announce(result, now, !failed);
        }
        return result;
    }

    /** Ends the run with a failure. The run is unlisted before any caller hears of it. */
    public Outcome fail(Throwable failure) {
        Outcome result = new Outcome(Outcome.Kind.RAN, null, failure);
        if (!ended.compareAndSet(false, true)) {
            return result;
        }
        try {
            // Before the run is unlisted, so that no new run slips in ahead of the pause.
            Entry stale = lookup.backOff(Failures.mayBeMasked(failure));
            if (stale != null) {
                result = Outcome.of(Outcome.Kind.STALE, stale.value());
            }
        } finally {
            detach();
            announce(result, loader().now(), false);
        }
        return result;
    }

    /** Ends the run with an answer that is the runner's alone. Nothing is stored, and a waiter takes over. */
    Outcome abandon(@Nullable Object value, @Nullable Throwable failure) {
        Outcome result = new Outcome(Outcome.Kind.ABANDONED, value, failure);
        if (ended.compareAndSet(false, true)) {
            detach();
            announce(result, loader().now(), failure == null);
        }
        return result;
    }

    /** Ends a run whose body never began, and lets a waiter take over. */
    void withdraw(Throwable reason) {
        if (cancel()) {
            answer(new Outcome(Outcome.Kind.ABANDONED, null, reason));
        }
    }

    private void announce(Outcome result, long now, boolean success) {
        timer.stop(now, success, () -> answer(result));
    }

    /** The owner comes last, because its continuation runs on this thread and may block. */
    private void answer(Outcome result) {
        if (waiters.answer(result)) {
            outcome.complete(result);
        }
    }

    /** Gives the callers a stream to follow while the run goes on. */
    public void stream(Object stream) {
        answer(Outcome.of(Outcome.Kind.STREAMING, stream));
    }

    /** Lets the run go on for the callers it has, but take no more and store nothing. */
    public void detach() {
        writer.drop(this);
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
            detach();
            cancelled.complete(true);
        }
        return first;
    }

    /** Asks the other nodes first, or returns {@code null} if this run is none of their business. */
    @Nullable
    CompletableFuture<RemoteStore.Grant> askCluster() {
        CompletableFuture<RemoteStore.Grant> answer = lookup.askCluster();
        if (answer != null) {
            onCancel(() -> {
                answer.cancel(false);
                answer.thenAccept(RemoteStore.Grant::release);
            });
        }
        return answer;
    }

    /** Takes the cluster's answer. If that holds a value, the run ends with it; if not, the body is to run. */
    @Nullable
    Outcome accept(RemoteStore.Grant answer) {
        RemoteStore.Found found = answer.found();
        if (found == null) {
            writer.granted(answer);
            timer.restart();
            return null;
        }
        Outcome result = Outcome.of(Outcome.Kind.STORED, found.value());
        if (ended.compareAndSet(false, true)) {
            store.finish(this, loader().overload().newEntry(key(), found.value(), loader().now() - found.ageNanos()));
            answer(result);
        }
        return result;
    }

    @Override
    public Object key() {
        return lookup.key();
    }

    /** Notes the flushes under way, since the body may read what they have yet to remove. */
    @Override
    public void listed() {
        MethodGroup method = loader().method();
        List<FlushLog.Active> active = method.flushes().underWay();
        overlapping = active.isEmpty()
                ? List.of()
                : active.stream()
                        .filter(flush -> flush.covers(method, store, key()))
                        .toList();
        // A private store may keep what an old snapshot gave, for its transaction alone.
        if (lookup.predatesFlush()) {
            outdated = lookup.transaction() == null;
            if (!outdated) {
                store.neverShare();
            }
        }
    }

    @Override
    public boolean isJoinable() {
        return !unwound
                && !outdated
                && overlapping.stream().allMatch(FlushLog.Active::isUnderWay)
                && timer.isWithinMaxWait();
    }

    @Override
    public boolean mayStore() {
        return !outdated && overlapping.isEmpty();
    }

    @Override
    public int addCallers(int more) {
        callers += more;
        return callers;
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

    Loader loader() {
        return lookup.loader();
    }

    @Nullable
    Run parent() {
        return parent;
    }
}

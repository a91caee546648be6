package dev.once.core;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One run of a body and the callers who share it. Blocking, async and background runs all end here, by one rule. */
public final class Run {

    private static final long WARN_AFTER = TimeUnit.SECONDS.toNanos(30);

    private final Site site;
    private final Store store;
    private final Place place;
    private final Call call;
    private final Object key;
    private final @Nullable Run parent;
    private final Thread thread = Thread.currentThread();
    private final long claimed;
    private final Waiters waiters = new Waiters();
    private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    private final AtomicBoolean ended = new AtomicBoolean();

    /** Guarded by the store. */
    int callers = 1;

    /** Set, with no call, when a blocking run leaves its stack: after a stack overflow it may not manage to end. */
    volatile boolean unwound;

    /** The runs that joined this one, and how often each did. Guarded by {@link Cycles}. */
    @Nullable
    Map<Run, Integer> joiners;

    private List<Pass> overlapping = List.of();
    private boolean outdated;
    private long began;
    private @Nullable Map<String, String> context;
    private boolean onCallersStack;
    private volatile Remote.Grant grant = Remote.Grant.LOCAL;
    private volatile boolean warned;

    Run(Store store, Place place, Call call, @Nullable Run parent) {
        this.site = store.site();
        this.store = store;
        this.place = place;
        this.call = call;
        this.key = place.key();
        this.parent = parent;
        this.claimed = site.now();
        this.began = claimed;
    }

    /** Ends the run with a result. It is stored, if it may be, before any caller hears of it. */
    public Outcome succeed(@Nullable Object value) {
        boolean keep;
        try {
            keep = !Failures.isFailedResult(value) && call.keeps(value);
        } catch (RuntimeException | Error e) {
            return fail(e);
        }
        if (value != null && Types.isSingleUse(value.getClass())) {
            site.method()
                    .warnOnce(
                            "single-use",
                            "returned a " + value.getClass().getName()
                                    + ", which can be read only once, so it is not memoized. Return a List or a byte[]");
            return abandon(value, null);
        }
        Outcome result = Outcome.of(Outcome.Kind.RAN, value);
        if (!ended.compareAndSet(false, true)) {
            return result;
        }
        long now = site.now();
        try {
            if (Failures.isFailedResult(value)) {
                store.drop(this);
                backOff(false);
                grant.release();
            } else {
                keep(keep ? site.newEntry(key, value, now) : null);
            }
        } finally {
            announce(result, now, !Failures.isFailedResult(value));
        }
        return result;
    }

    private void keep(@Nullable Entry entry) {
        if (!store.finish(this, entry) || entry == null) {
            grant.release();
            return;
        }
        TransactionState transaction = place.transaction();
        if (transaction == null) {
            Store own = store;
            grant.share(entry.value(), 0, () -> own.discard(entry));
        } else if (grant != Remote.Grant.LOCAL) {
            transaction.onCommit((TimedEntry) entry, grant, store.root());
        }
        // A future behind Object or a type variable is stored as it is, but its failure must not last.
        if (entry.value() instanceof CompletionStage<?> stage) {
            Store root = store.root();
            Store own = store;
            stage.exceptionally(failure -> {
                own.discard(entry);
                root.discard(entry);
                return null;
            });
        }
    }

    /** Ends the run with a failure. The run is unlisted before any caller hears of it. */
    public Outcome fail(Throwable failure) {
        Outcome result = new Outcome(Outcome.Kind.RAN, null, failure);
        if (!ended.compareAndSet(false, true)) {
            return result;
        }
        try {
            boolean maskable = Failures.mayBeMasked(failure);
            // Before the run is unlisted, so that no new run slips in ahead of the pause.
            Entry last = backOff(maskable);
            if (maskable && last != null && site.policy().staleOnError() != null && last.age() != Entry.Age.DEAD) {
                result = Outcome.of(Outcome.Kind.STALE, last.value());
            }
        } finally {
            store.drop(this);
            grant.release();
            announce(result, site.now(), false);
        }
        return result;
    }

    private @Nullable Entry backOff(boolean resting) {
        Entry last = place.entry();
        if (last instanceof TimedEntry timed) {
            timed.backOff(resting);
        }
        return last;
    }

    /** Ends the run with an answer that is the runner's alone. Nothing is stored, and a waiter takes over. */
    Outcome abandon(@Nullable Object value, @Nullable Throwable failure) {
        Outcome result = new Outcome(Outcome.Kind.ABANDONED, value, failure);
        if (ended.compareAndSet(false, true)) {
            store.drop(this);
            grant.release();
            announce(result, site.now(), failure == null);
        }
        return result;
    }

    private void announce(Outcome result, long now, boolean success) {
        site.method().figures().ran(now - began, success);
        boolean traceable = onCallersStack && Thread.currentThread() == thread;
        answer(result);
        site.facilities().watcher().ran(site, now - began, traceable, context);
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
        store.drop(this);
        grant.release();
    }

    /** Names what stops the body when the last caller has left. */
    public void onCancel(Runnable action) {
        cancelled.thenRun(action);
    }

    /** Takes one caller off the run. The last one cancels it. */
    void leave() {
        if (store.leave(this) && ended.compareAndSet(false, true)) {
            grant.release();
            cancelled.complete(true);
        }
    }

    /** Asks the other nodes first, or returns {@code null} if this run is none of their business. */
    @Nullable
    CompletableFuture<Remote.Grant> askCluster() {
        Remote remote = site.remote();
        if (remote == null || !place.readsShared()) {
            return null;
        }
        CompletableFuture<Remote.Grant> answer = remote.ask(place.probe(), place.purpose());
        onCancel(() -> {
            answer.cancel(false);
            answer.thenAccept(Remote.Grant::release);
        });
        return answer;
    }

    /** Takes the cluster's answer. If that holds a value, the run ends with it; if not, the body is to run. */
    @Nullable
    Outcome accept(Remote.Grant answer) {
        Remote.Found found = answer.found();
        if (found == null) {
            grant = answer;
            began = site.now();
            return null;
        }
        Outcome result = Outcome.of(Outcome.Kind.STORED, found.value());
        if (ended.compareAndSet(false, true)) {
            store.finish(this, site.newEntry(key, found.value(), site.now() - found.ageNanos()));
            answer(result);
        }
        return result;
    }

    /** Ends a run whose body never began, and lets a waiter take over. */
    void withdraw(Throwable reason) {
        if (ended.compareAndSet(false, true)) {
            detach();
            cancelled.complete(true);
            answer(new Outcome(Outcome.Kind.ABANDONED, null, reason));
        }
    }

    /** Says whether the caller is on the stack of the thread that claimed the run. */
    void onCallersStack(boolean present) {
        onCallersStack = present;
    }

    /** Notes the caller's log context, for a run that may end on another thread. */
    void rememberContext() {
        context = site.facilities().watcher().context();
    }

    /** How long a waiter may sleep before it calls {@link #isOverdue()}. */
    long patience() {
        long limit = site.policy().maxWait() == null && !warned ? WARN_AFTER : site.maxWait();
        return limit - (site.now() - claimed);
    }

    /** Whether a waiter is to take over. Without {@code maxWait}, a long run draws one warning instead. */
    boolean isOverdue() {
        if (patience() > 0) {
            return false;
        }
        if (site.policy().maxWait() != null) {
            return true;
        }
        warned = true;
        Log.warn(site.method() + " has kept callers waiting for 30 seconds. Its run began on thread \""
                + Log.clean(thread.getName(), 128)
                + "\". Set maxWait or once.defaults.max-wait to let a waiter take over");
        return false;
    }

    boolean isJoinable() {
        return !unwound
                && !outdated
                && overlapping.stream().allMatch(Pass::isUnderWay)
                && site.now() - claimed < site.maxWait();
    }

    /** Notes the flushes under way at the claim. The body may read what they have yet to remove. */
    void overlaps(List<Pass> passes, boolean readsOldSnapshot) {
        overlapping = passes;
        outdated = readsOldSnapshot;
    }

    boolean overlappedFlush() {
        return outdated || !overlapping.isEmpty();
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

    Place place() {
        return place;
    }

    long elapsed() {
        return site.now() - claimed;
    }

    Object key() {
        return key;
    }

    Site site() {
        return site;
    }

    @Nullable
    Run parent() {
        return parent;
    }
}

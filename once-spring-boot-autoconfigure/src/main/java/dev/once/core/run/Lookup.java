package dev.once.core.run;

import dev.once.core.dependency.CallerValues;
import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TransactionState;
import dev.once.core.key.Keys;
import dev.once.core.key.NoKey;
import dev.once.core.label.FlushClock;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.ResultInputs;
import dev.once.core.spi.Call;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.RunTracer;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.ScopedStores;
import dev.once.core.store.TimedEntry;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call that the hit path did not answer: its key, its caller, and the stores that it reads. Those are its transaction's
 * private store, and then its scope's. It is used by one thread at a time, and no longer changes once it owns a run.
 */
final class Lookup {
    private enum Purpose {
        CALL,
        /** A call that is checked if it hits. */
        SAMPLED_CALL,
        /** The runs of such a check. */
        CHECK,
        BACKGROUND_REFRESH
    }

    /** Where the call is made. */
    enum Nesting {
        NONE,
        IN_RUN,
        /** In the second run of a check, at any depth. */
        IN_SECOND_RUN;

        static Nesting in(@Nullable Dependencies outer) {
            if (outer == null) {
                return NONE;
            }
            return outer.isInSecondRun() ? IN_SECOND_RUN : IN_RUN;
        }
    }

    private final CachedMethod cachedMethod;
    private final Call call;
    private final @Nullable SubscriberContext subscriber;
    private final ResultStore home;
    private final @Nullable TransactionState transaction;

    /** When the call began, on the flush clock. A run that was flushed before that must not answer it. */
    private long entered = FlushClock.now();

    private final Object probe;

    /** The probe at first, and a snapshot of it once a run is prepared. */
    private Object key;

    /** Set when the first run is prepared. */
    private @Nullable CallerValues caller;

    private RunTracer.CallTrace trace = RunTracer.CallTrace.NONE;

    /** The request's store, for a method of any other scope whose runs have used their request. */
    private @Nullable ResultStore requestHome;

    private PersistenceContexts.Held entities = PersistenceContexts.Held.NOTHING;

    /** Who may have the result if this call runs the body. Each retry can make it smaller, never larger. */
    private Audience audience;

    private Purpose purpose = Purpose.CALL;
    private Nesting nesting = Nesting.NONE;
    private @Nullable TimedEntry refreshed;

    private Lookup(
            CachedMethod cachedMethod,
            Call call,
            @Nullable SubscriberContext subscriber,
            ResultStore home,
            @Nullable TransactionState transaction,
            Object probe) {
        this.cachedMethod = cachedMethod;
        this.call = call;
        this.subscriber = subscriber;
        this.home = home;
        this.transaction = transaction;
        this.probe = probe;
        this.key = probe;
        this.audience = Audience.beforeRun(cachedMethod, transaction);
    }

    /** The look-up of a call on this thread, or {@code null} if it is not memoized. */
    static @Nullable Lookup of(
            CachedMethod cachedMethod,
            ResultStore root,
            Object key,
            Call call,
            @Nullable SubscriberContext subscriber,
            @Nullable Dependencies outer) {
        ResultStore home = key instanceof NoKey || !cachedMethod.group().isEnabled()
                ? null
                : homeOf(cachedMethod, root, subscriber);
        if (home == null) {
            return null;
        }
        Lookup lookup = new Lookup(
                cachedMethod,
                call,
                subscriber,
                home,
                cachedMethod.services().transaction(subscriber),
                key instanceof CachedMethod.Sampled sampled ? sampled.key() : key);
        lookup.purpose = key instanceof CachedMethod.Sampled ? Purpose.SAMPLED_CALL : Purpose.CALL;
        lookup.nesting = Nesting.in(outer);
        if (lookup.audience.requestOnly()) {
            lookup.requestHome = lookup.currentRequestHome();
        }
        return lookup;
    }

    private static @Nullable ResultStore homeOf(
            CachedMethod cachedMethod, ResultStore root, @Nullable SubscriberContext subscriber) {
        return cachedMethod.scope() == null ? root : childOf(root, cachedMethod.scope(), subscriber);
    }

    private static @Nullable ResultStore childOf(
            ResultStore root, @Nullable ScopeResolver scope, @Nullable SubscriberContext subscriber) {
        ScopedStores stores = scope == null ? null : scope.current(subscriber);
        return stores == null ? null : stores.childOf(root);
    }

    private @Nullable ResultStore currentRequestHome() {
        return childOf(home, cachedMethod.services().requests(), subscriber);
    }

    /** The look-up of a background run, which belongs to no transaction. */
    Lookup inBackground(TimedEntry entry, Call detached) {
        Lookup lookup = new Lookup(cachedMethod, detached, subscriber, home, null, probe);
        lookup.key = entry.key();
        lookup.audience = Audience.EVERYONE;
        lookup.purpose = Purpose.BACKGROUND_REFRESH;
        lookup.refreshed = entry;
        return lookup;
    }

    /** The look-up for the runs that check this call. It must have been prepared for a run. */
    Lookup forCheck() {
        Lookup check = new Lookup(cachedMethod, call.detach(), subscriber, home, transaction, probe);
        check.purpose = Purpose.CHECK;
        check.nesting = nesting;
        check.entered = entered;
        check.key = key;
        check.caller = caller;
        check.trace = trace;
        check.entities = entities;
        check.audience = audience.onlyCaller();
        return check;
    }

    /** The same for the run that shows what differs between any two runs. */
    Lookup forSecondRun() {
        Lookup check = forCheck();
        check.nesting = Nesting.IN_SECOND_RUN;
        return check;
    }

    /** Prepares another try, after a run with these inputs could not answer this call. */
    void retry(ResultInputs inputs, boolean byItself) {
        cachedMethod.varyBy().learn(inputs);
        Object renewed = cachedMethod.varyBy().renew(key, caller());
        if (byItself || renewed instanceof NoKey) {
            audience = audience.onlyCaller();
        }
        if (!(renewed instanceof NoKey)) {
            key = renewed;
        }
        audience = audience.beside(this, inputs);
    }

    CachedMethod cachedMethod() {
        return cachedMethod;
    }

    Call call() {
        return call;
    }

    @Nullable
    SubscriberContext subscriber() {
        return subscriber;
    }

    Object key() {
        return key;
    }

    /** The key as the call gave it, which borrows the caller's arguments. */
    Object probe() {
        return probe;
    }

    long entered() {
        return entered;
    }

    ResultStore home() {
        return home;
    }

    /** The store of the caller's request. Once the caller has returned, its thread may serve another request, so only a store found earlier counts. */
    @Nullable
    ResultStore requestHome(boolean onCallersStack) {
        return requestHome == null && (onCallersStack || subscriber != null) ? currentRequestHome() : requestHome;
    }

    RunTracer.CallTrace trace() {
        return trace;
    }

    CallerValues caller() {
        return Objects.requireNonNullElse(caller, CallerValues.NONE);
    }

    @Nullable
    TransactionState transaction() {
        return transaction;
    }

    Audience audience() {
        return audience;
    }

    /** Whether the call runs in its transaction's private store, where no other transaction waits for it. */
    boolean isIsolated() {
        return audience.transaction() != null;
    }

    boolean followsTransactionRules() {
        return Audience.followsRules(cachedMethod, transaction);
    }

    /** What the caller's persistence context held when the run was prepared. */
    PersistenceContexts.Held entities() {
        return entities;
    }

    /** Whether the body may read data that is older than its run: a transaction's snapshot, or loaded entities. */
    boolean hasSnapshot() {
        return transaction != null || !PersistenceContexts.Held.NOTHING.equals(entities);
    }

    /** Whether this caller's transaction holds a connection while it waits, and the runner may need the last one. */
    boolean mayStarve(Lookup runner) {
        return followsTransactionRules() && !runner.followsTransactionRules();
    }

    /** Whether its transaction is a reactive one, which goes along to any thread. */
    boolean isInReactiveTransaction() {
        return subscriber != null
                && cachedMethod.services().subscriberTransactions().current(subscriber, null) != null;
    }

    /** Whether the call neither joins a run nor is joined. */
    boolean isAlone() {
        return audience.callerOnly() || audience.requestOnly();
    }

    boolean isBackground() {
        return purpose == Purpose.BACKGROUND_REFRESH;
    }

    boolean isSampled() {
        return purpose == Purpose.SAMPLED_CALL;
    }

    Nesting nesting() {
        return nesting;
    }

    boolean isCheck() {
        return purpose == Purpose.CHECK;
    }

    /** The entry that this call's run is to replace before it expires. */
    @Nullable
    TimedEntry refreshed() {
        return refreshed;
    }

    void refresh(@Nullable TimedEntry entry) {
        refreshed = entry;
    }

    /** Whether this thread gives the call the same key, scope and transaction as its caller did. Only then may it run the body. */
    boolean stillHolds() {
        TransactionState now = cachedMethod.services().transaction(isBackground() ? null : subscriber);
        boolean needsTransaction = isIsolated() || Audience.readThrough(now, cachedMethod) != null;
        if (!cachedMethod.group().isEnabled()
                || homeOf(cachedMethod, home.root(), subscriber) != home
                || (needsTransaction && now != transaction)) {
            return false;
        }
        if (isBackground()) {
            return key.equals(call.key(subscriber));
        }
        ResultStore request = cachedMethod.varyBy().usesRequest() ? currentRequestHome() : home;
        return request != null
                && (request == home || request == requestHome(false))
                && cachedMethod.varyBy().renew(key, caller()).equals(call.key(subscriber));
    }

    /** The entry that answers this call, or else the nearest one that is too old for that. */
    @Nullable
    Entry entry() {
        return requestHome == null ? entry(home) : better(entry(requestHome), entry(home));
    }

    private @Nullable Entry entry(ResultStore store) {
        Entry shared = store.peek(key);
        if (transaction == null) {
            return shared;
        }
        ResultStore own = transaction.findPrivate(store);
        return better(
                own == null ? null : own.peek(key),
                shared != null && Audience.isHiddenFrom(this, shared.inputs()) ? null : shared);
    }

    /** An expired entry must not hide a live one, for which the store would refuse a new run. */
    private static @Nullable Entry better(@Nullable Entry nearer, @Nullable Entry farther) {
        return nearer == null
                        || (farther != null
                                && !nearer.age().answers()
                                && farther.age().answers())
                ? farther
                : nearer;
    }

    /** The private store that an entry was found in, or {@code null} if it is shared. */
    @Nullable
    ResultStore privateStoreOf(Entry entry) {
        if (transaction == null || home.peek(entry.key()) == entry) {
            return null;
        }
        ResultStore own = requestHome == null ? null : transaction.findPrivate(requestHome);
        return own != null && own.peek(entry.key()) == entry ? own : transaction.findPrivate(home);
    }

    /** Takes a snapshot of the key and of the caller's values, and returns the key, which may turn out to be a {@link NoKey}. */
    Object prepareRun() {
        if (caller == null && !isBackground()) {
            Object frozen = Keys.freeze(probe, cachedMethod.group().warnings());
            if (frozen instanceof NoKey) {
                return frozen;
            }
            key = frozen;
            cachedMethod.overload().keyTypes().observe(probe);
        }
        if (caller == null) {
            caller = cachedMethod.varyBy().capture(subscriber);
            trace = cachedMethod.services().tracer().trace(cachedMethod.group(), isBackground() ? null : subscriber);
        }
        if (cachedMethod.policy().transactional() && cachedMethod.outlivesRequests()) {
            entities = cachedMethod
                    .services()
                    .persistenceContexts()
                    .inspect(cachedMethod.group().warnings());
        }
        if (hasSnapshot()) {
            narrowToSnapshot();
        }
        return key;
    }

    /** Keeps others from waiting for a run that cannot answer them, and this call from waiting for an entry that it must not see. */
    private void narrowToSnapshot() {
        Stream.of(requestHome, home)
                .filter(Objects::nonNull)
                .map(store -> store.peek(key))
                .filter(Objects::nonNull)
                .forEach(shared -> audience = audience.beside(this, shared.inputs()));
        audience = audience.withEntitiesOf(this);
    }

    /** How old the data that a run reads may be, on the flush clock: as old as the run, or its caller's transaction or persistence context. */
    long readsSince(long began) {
        return isIsolated() ? began : Math.min(began, snapshotSince());
    }

    /** When the caller's transaction or persistence context began, on the flush clock, or {@link FlushClock#NEVER} without one. */
    long snapshotSince() {
        return Math.min(
                transaction != null && followsTransactionRules() ? transaction.began() : FlushClock.NEVER,
                entities.since());
    }

    /** The store that lists this call's run, or {@code null} if its transaction has ended. */
    @Nullable
    ResultStore runStore() {
        return transaction != null && isIsolated() ? transaction.privateStore(cachedMethod.group(), home) : home;
    }

    /** When this call or one of these inputs was first flushed after a time, or {@link FlushClock#NEVER}. */
    long flushedAt(long since, ResultInputs inputs) {
        LabelGroup own = cachedMethod.group().labels();
        return Math.min(
                inputs.flushedAt(since),
                own.hasFlushSince(since) ? own.flushedAt(home.labelOf(key).path(), since) : FlushClock.NEVER);
    }
}

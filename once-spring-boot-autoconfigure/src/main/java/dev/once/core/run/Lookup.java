package dev.once.core.run;

import dev.once.OnceScope;
import dev.once.core.dependency.CallerValues;
import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TransactionState;
import dev.once.core.flush.TransactionUse;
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
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where one call reads and claims: its scope's store, and before that its transaction's private one. It is used by one thread
 * at a time, and no longer changes once it owns a run.
 */
final class Lookup {
    private final CachedMethod cachedMethod;
    private final Call call;
    private final @Nullable SubscriberContext subscriber;
    private final ResultStore home;
    private final @Nullable TransactionState transaction;

    /** When the call began. Any run that no earlier flush has outdated may answer it. */
    private final long entered = FlushClock.now();

    private final Object probe;
    private @Nullable Object frozen;
    private @Nullable CallerValues caller;
    private RunTracer.CallTrace trace = RunTracer.CallTrace.NONE;

    /** The request's store, for a method of any other scope whose runs have used their request. */
    private @Nullable ResultStore requestHome;

    private PersistenceContexts.Held entities = PersistenceContexts.Held.NOTHING;
    private boolean isolated;
    private boolean alone;
    private boolean background;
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
        this.isolated = transaction != null && followsTransactionRules() && transaction.isolates(cachedMethod.group());
    }

    /** The look-up of a call on this thread, or {@code null} if it is not memoized. */
    static @Nullable Lookup of(
            CachedMethod cachedMethod,
            ResultStore root,
            Object key,
            Call call,
            @Nullable SubscriberContext subscriber) {
        ResultStore home = key instanceof NoKey || !cachedMethod.group().isEnabled()
                ? null
                : homeOf(cachedMethod, root, subscriber);
        if (home == null) {
            return null;
        }
        Lookup lookup = new Lookup(
                cachedMethod, call, subscriber, home, cachedMethod.services().transaction(subscriber), key);
        if (cachedMethod.varyBy().usesRequest()) {
            lookup.requestHome = lookup.currentRequestHome();
            lookup.alone = true;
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
        lookup.frozen = entry.key();
        lookup.background = true;
        lookup.refreshed = entry;
        return lookup;
    }

    /** Prepares another try, after a run that could not answer this call. */
    void retry(boolean byItself) {
        Object key = cachedMethod.varyBy().renew(key(), caller());
        alone |= byItself || key instanceof NoKey;
        if (!(key instanceof NoKey)) {
            frozen = key;
        }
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
        return frozen != null ? frozen : probe;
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

    /** The store of the caller's request. The thread is asked for it only while the caller is on its stack. */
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

    /** Whether the caller's transaction keeps this call's miss to itself. */
    boolean isIsolated() {
        return isolated;
    }

    /** Whether the body reads the caller's transaction, and stores outside it. */
    boolean followsTransactionRules() {
        return transaction != null
                && cachedMethod.policy().transactional()
                && cachedMethod.policy().scope() != OnceScope.TRANSACTION;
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
        return alone;
    }

    boolean isBackground() {
        return background;
    }

    /** The entry that this call's run is to replace before it expires. */
    @Nullable
    TimedEntry refreshed() {
        return refreshed;
    }

    void refresh(@Nullable TimedEntry entry) {
        refreshed = entry;
    }

    /** Whether the call, asked again on this thread, still belongs here. Only then may this thread run its body. */
    boolean stillHolds() {
        TransactionState now = cachedMethod.services().transaction(background ? null : subscriber);
        boolean isolatesNow =
                now != null && cachedMethod.policy().transactional() && now.isolates(cachedMethod.group());
        if (!cachedMethod.group().isEnabled()
                || homeOf(cachedMethod, home.root(), subscriber) != home
                || ((isolated || isolatesNow) && now != transaction)) {
            return false;
        }
        if (background) {
            return key().equals(call.key(subscriber));
        }
        ResultStore request = cachedMethod.varyBy().usesRequest() ? currentRequestHome() : home;
        return request != null
                && (request == home || request == requestHome(false))
                && cachedMethod.varyBy().renew(key(), caller()).equals(call.key(subscriber));
    }

    /** The entry for this call, however old. */
    @Nullable
    Entry entry() {
        Entry entry = requestHome == null ? null : entry(requestHome);
        return entry != null ? entry : entry(home);
    }

    private @Nullable Entry entry(ResultStore shared) {
        ResultStore own = transaction == null ? null : transaction.findPrivate(shared);
        Entry entry = own == null ? null : own.peek(key());
        if (entry == null && readsShared()) {
            entry = shared.peek(key());
            return entry != null && hides(entry.inputs()) ? null : entry;
        }
        return entry;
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

    /** Whether the caller's transaction has flushed something that another's result was made from. */
    boolean hasFlushed(ResultInputs inputs) {
        return transaction != null
                && cachedMethod.policy().scope() != OnceScope.TRANSACTION
                && transaction.hasFlushed(inputs);
    }

    /** As {@link #hasFlushed}, for a call that owns no run yet. It then runs for itself. */
    boolean hides(ResultInputs inputs) {
        boolean hidden = hasFlushed(inputs);
        isolated |= hidden;
        return hidden;
    }

    /** Whether this call may see what others stored. */
    boolean readsShared() {
        return transaction == null || !followsTransactionRules() || !transaction.hasFlushed(cachedMethod.group());
    }

    /** Takes a snapshot of the key and of the caller's values, and returns the key, which may turn out to be a {@link NoKey}. */
    Object prepareRun() {
        if (frozen == null) {
            Object key = Keys.freeze(probe, cachedMethod.group().warnings());
            if (key instanceof NoKey) {
                return key;
            }
            frozen = key;
            cachedMethod.overload().keyTypes().observe(probe);
        }
        if (caller == null) {
            caller = cachedMethod.varyBy().capture(subscriber);
            trace = cachedMethod.services().tracer().trace(cachedMethod.group(), background ? null : subscriber);
        }
        if (cachedMethod.policy().transactional() && sharesValues()) {
            entities = cachedMethod
                    .services()
                    .persistenceContexts()
                    .inspect(cachedMethod.group().warnings());
            // Nobody is to wait for a run that cannot answer them.
            alone |= !isolated && readsPrivateEntities(ResultInputs.NONE);
        }
        return frozen;
    }

    /** Whether the method has results that could reach another request. */
    private boolean sharesValues() {
        return cachedMethod.scope() == null && cachedMethod.kind() != CachedMethod.Kind.VOID;
    }

    /** Whether the caller's persistence context has unsaved edits, or is older than a flush of this call or these sources. */
    boolean readsPrivateEntities(ResultInputs inputs) {
        return !entities.clean()
                || (entities.since() != FlushClock.NEVER && flushedAt(entities.since(), inputs) != FlushClock.NEVER);
    }

    /** The time of the flush clock from which the entities that the caller holds may date. */
    long entitiesSince() {
        return entities.since();
    }

    /** The transactions that this call's result must not leave. */
    Set<TransactionUse> confinement(Dependencies used) {
        Set<TransactionUse> uses = used.transactions();
        return uses.isEmpty() || sharesValues()
                ? uses
                : uses.stream()
                        .filter(use -> !use.equals(TransactionUse.CALLER_ONLY))
                        .collect(Collectors.toSet());
    }

    /** The store that lists this call's run, or {@code null} if its transaction has ended. */
    @Nullable
    ResultStore runStore() {
        return transaction != null && isolated ? transaction.privateStore(cachedMethod.group(), home) : home;
    }

    /** When the first flush since a time ended that reaches this call, or one of these sources. */
    long flushedAt(long since, ResultInputs inputs) {
        LabelGroup own = cachedMethod.group().labels();
        return Math.min(
                inputs.flushedAt(since),
                own.hasFlushSince(since) ? own.flushedAt(home.labelOf(key()).path(), since) : FlushClock.NEVER);
    }
}

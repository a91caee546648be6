package dev.once.core.run;

import dev.once.OnceScope;
import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TransactionState;
import dev.once.core.flush.TransactionUse;
import dev.once.core.key.NoKey;
import dev.once.core.label.FlushClock;
import dev.once.core.label.ResultInputs;
import dev.once.core.store.Entry;
import dev.once.core.store.Policy;
import dev.once.core.store.ResultStore;
import dev.once.core.support.Log;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Puts a run's result where all that it was made from allows: into the shared store and Redis, its request, or its transaction. */
final class ResultWriter {
    private final Lookup lookup;
    private final CachedMethod cachedMethod;
    private final Dependencies dependencies;
    private final RemoteExchange remote;
    private final long began = FlushClock.now();

    ResultWriter(Lookup lookup, Dependencies dependencies, RemoteExchange remote) {
        this.remote = remote;
        this.lookup = lookup;
        this.cachedMethod = lookup.cachedMethod();
        this.dependencies = dependencies;
    }

    /** When the run began, on the flush clock. */
    long began() {
        return began;
    }

    /** The time from which a flush outdates the result for other callers. The body may read a snapshot, or loaded entities. */
    long readsSince() {
        TransactionState transaction = lookup.transaction();
        if (lookup.isIsolated()) {
            return began;
        }
        return Math.min(
                transaction != null && lookup.followsTransactionRules() ? transaction.began() : began,
                lookup.entitiesSince());
    }

    /** Notes that the caller's transaction or persistence context may have shown the body what others must not see. */
    void checkSnapshot() {
        TransactionState transaction = lookup.transaction();
        if (transaction != null
                && lookup.followsTransactionRules()
                && lookup.flushedAt(transaction.began(), dependencies.inputs()) != FlushClock.NEVER) {
            dependencies.use(TransactionUse.of(transaction, true));
        }
        if (lookup.readsPrivateEntities(dependencies.inputs())) {
            Log.debug(() -> cachedMethod.group()
                    + " is not shared for this call: its persistence context has unsaved edits or predates a flush");
            dependencies.use(
                    transaction != null && lookup.isIsolated()
                            ? TransactionUse.of(transaction, true)
                            : TransactionUse.CALLER_ONLY);
        }
    }

    /** Removes the entry that a result which is not kept would have replaced. */
    void removeOld() {
        Entry old = lookup.entry();
        ResultStore store = lookup.runStore();
        if (old != null && store != null) {
            store.discard(old);
        }
    }

    /** Stores a result, and returns its entry, or {@code null} if it may answer no later call. */
    @Nullable
    Entry write(@Nullable Object value, long born, boolean onCallersStack) {
        ResultInputs inputs = dependencies.inputs();
        Object key =
                cachedMethod.varyBy().learn(inputs) ? cachedMethod.varyBy().renew(lookup.key(), lookup.caller()) : null;
        ResultStore home =
                cachedMethod.varyBy().isBoundToRequest(inputs) ? lookup.requestHome(onCallersStack) : lookup.home();
        Set<TransactionUse> uses = cachedMethod.kind() == CachedMethod.Kind.FUNCTION
                        || cachedMethod.policy().scope() == OnceScope.TRANSACTION
                ? Set.of()
                : lookup.confinement(dependencies);
        ResultStore store = home == null || uses.isEmpty() ? home : privateStore(home, uses);
        long remaining = dependencies.remaining();
        warnOfTtl(remaining);
        if (key == null
                || key instanceof NoKey
                || home == null
                || store == null
                || (remaining <= 0 && cachedMethod.policy().inheritsTtl())) {
            remote.release();
            return null;
        }
        Entry entry = cachedMethod
                .overload()
                .newEntry(
                        key,
                        value,
                        inputs,
                        born,
                        remaining < Policy.NEVER ? cachedMethod.now() - born + remaining : remaining);
        if (!store.put(
                entry,
                () -> lookup.flushedAt(store == home ? readsSince() : began, inputs) == FlushClock.NEVER
                        && (uses.isEmpty() || isOwn(uses)))) {
            remote.release();
            return null;
        }
        remote.share(entry, store, home);
        // A future behind Object or a type variable is stored as it is, but its failure must not last.
        if (value instanceof CompletionStage<?> stage) {
            stage.exceptionally(failure -> {
                store.discard(entry);
                home.discard(entry);
                return null;
            });
        }
        return entry;
    }

    private @Nullable ResultStore privateStore(ResultStore home, Set<TransactionUse> uses) {
        TransactionState transaction = lookup.transaction();
        ResultStore store =
                transaction != null && isOwn(uses) ? transaction.privateStore(cachedMethod.group(), home) : null;
        if (store != null && uses.stream().anyMatch(TransactionUse::outdated)) {
            store.neverShare();
        }
        return store;
    }

    private boolean isOwn(Set<TransactionUse> uses) {
        return uses.stream().allMatch(use -> use.isValidIn(lookup.transaction()));
    }

    private void warnOfTtl(long remaining) {
        if (remaining < Policy.NEVER
                && cachedMethod.policy().ttlMode() == Policy.TtlMode.UNSET
                && cachedMethod.scope() == null
                && dependencies.follows()) {
            cachedMethod
                    .group()
                    .warnings()
                    .once(
                            "outlives",
                            "has no ttl, so its result outlives one with a ttl that it was made from. Say ttl = \"inherit\" to expire with it, or ttl = \"never\" to keep it");
        }
    }
}

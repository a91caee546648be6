package dev.once.core.run;

import dev.once.core.dependency.Usage;
import dev.once.core.flush.TransactionUse;
import dev.once.core.key.NoKey;
import dev.once.core.label.FlushClock;
import dev.once.core.store.Entry;
import dev.once.core.store.Lifetime;
import dev.once.core.store.ResultStore;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Puts a run's result where its {@link Audience} finds it: into the shared store and Redis, its request, or its transaction.
 *
 * @param remote {@code null} unless the method shares results with other nodes
 * @param claimed when the run began, on its method's ticker
 */
record ResultWriter(Lookup lookup, @Nullable RemoteExchange remote, long claimed) {

    /** Removes the entry that a result which is not kept would have replaced. */
    void removeOld() {
        Entry old = lookup.entry();
        ResultStore store = lookup.runStore();
        if (old != null && store != null) {
            store.discard(old);
        }
        if (remote != null) {
            remote.discard();
        }
    }

    /** Stores a result, and returns its entry, or {@code null} if it may answer no later call. */
    @Nullable
    Entry write(@Nullable Object value, Usage used, long born, boolean onCallersStack) {
        if (!used.inputs().reads().isEmpty()) {
            // The run's last async call may be ending on another thread, which has not taught the method yet.
            lookup.cachedMethod().varyBy().learn(used.inputs());
        }
        Audience audience = Audience.of(lookup, used);
        ResultStore home = audience.requestOnly() ? lookup.requestHome(onCallersStack) : lookup.home();
        ResultStore store = home == null || audience.callerOnly() ? null : storeWithin(home, audience.transaction());
        Entry entry = store == null ? null : newEntry(value, used, born);
        if (home == null
                || store == null
                || entry == null
                || !store.put(entry, () -> isStillValid(used, audience.transaction()))) {
            if (remote != null) {
                if (store != null) {
                    // Others could have had this result, so the one that it was to replace is outdated.
                    remote.discard();
                }
                remote.release();
            }
            return null;
        }
        if (remote != null) {
            remote.offer(entry, store, home);
        }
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

    /** The store for a transaction's private results, or {@code null} if that has ended. Without a transaction it is {@code home}. */
    private @Nullable ResultStore storeWithin(ResultStore home, @Nullable TransactionUse use) {
        if (use == null) {
            return home;
        }
        ResultStore store = use.transaction().privateStore(lookup.cachedMethod().group(), home);
        if (store != null && use.outdated()) {
            store.neverShare();
        }
        return store;
    }

    private @Nullable Entry newEntry(@Nullable Object value, Usage used, long born) {
        CachedMethod method = lookup.cachedMethod();
        Object key = method.varyBy().renew(lookup.key(), lookup.caller());
        Lifetime lifetime = ResultLifetimes.toStore(lookup, used, claimed, born);
        return key instanceof NoKey || lifetime == null
                ? null
                : method.overload().newEntry(key, value, used.inputs(), born, lifetime);
    }

    /** Whether no flush and no rollback to a savepoint has overtaken the run. The store asks this under its lock. */
    private boolean isStillValid(Usage used, @Nullable TransactionUse use) {
        long since = use == null ? lookup.readsSince(used.began()) : used.began();
        return lookup.flushedAt(since, used.inputs()) == FlushClock.NEVER
                && (use == null || use.isValidIn(lookup.transaction()));
    }
}

package dev.once.core.run;

import dev.once.OnceScope;
import dev.once.core.dependency.Restriction;
import dev.once.core.dependency.Usage;
import dev.once.core.flush.TransactionState;
import dev.once.core.flush.TransactionUse;
import dev.once.core.label.FlushClock;
import dev.once.core.label.ResultInputs;
import dev.once.core.label.Tables;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.store.Entry;
import dev.once.core.support.BypassReason;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Who may have a result: the rules about users, requests, transactions and persistence contexts. Nothing here changes any state.
 *
 * <p>A result is for everyone, for its request, for its transaction until that commits, or for its caller alone. Request
 * and transaction combine. A commit changes the answer, so ask {@link #of} where it is needed and do not keep it.
 *
 * <p>"Everyone" means every call with the result's key. The key holds the user and the other values that the run read.
 *
 * <p>Whether a result is still right, or a flush has overtaken it, is another question: see {@link Lookup#flushedAt}.
 *
 * @param transaction the only transaction that may have it for now. Its commit shares the result, unless the transaction's
 *     snapshot was older than a flush.
 */
record Audience(
        boolean callerOnly, boolean requestOnly, @Nullable TransactionUse transaction) {

    static final Audience EVERYONE = new Audience(false, false, null);
    static final Audience CALLER = new Audience(true, false, null);

    /** Who may have the result of a call, given what its run has used. */
    static Audience of(Lookup call, Usage used) {
        if (used.inputs().reads().isEmpty()
                && used.restrictions().isEmpty()
                && used.transactions().isEmpty()) {
            return EVERYONE;
        }
        CachedMethod method = call.cachedMethod();
        if (!method.varyBy().canKey(used.inputs())) {
            return CALLER;
        }
        for (Restriction restriction : used.restrictions()) {
            // The callers within one request share its persistence context anyway.
            if (restriction != Restriction.PRIVATE_ENTITIES || method.outlivesRequests()) {
                return CALLER;
            }
        }
        TransactionUse own = null;
        // A function knows no transactions, and a result of TRANSACTION scope never leaves its own.
        if (method.kind() != CachedMethod.Kind.FUNCTION && method.policy().scope() != OnceScope.TRANSACTION) {
            for (TransactionUse use : used.transactions()) {
                if (!use.isValidIn(call.transaction())) {
                    // It holds another transaction's uncommitted data, or data that was rolled back.
                    return CALLER;
                }
                own = own == null || use.outdated() ? use : own;
            }
        }
        return of(method.varyBy().isBoundToRequest(used.inputs()), own);
    }

    /** Whether all that a result was made from is known. Until the body's async calls have ended, nobody else may have it. */
    static boolean isKnown(CachedMethod method, Usage used) {
        return used.complete() || !method.holdsValues();
    }

    /** The widest audience that is still possible before the body runs. Callers outside it do not wait for that run. */
    static Audience beforeRun(CachedMethod method, @Nullable TransactionState transaction) {
        return of(
                method.varyBy().usesRequest(),
                followsRules(method, transaction) ? readThrough(transaction, method) : null);
    }

    private static Audience of(boolean requestOnly, @Nullable TransactionUse own) {
        return requestOnly || own != null ? new Audience(false, requestOnly, own) : EVERYONE;
    }

    /** The limit that a call's transaction sets from the start of its run. */
    static Audience atStart(Lookup call) {
        TransactionState transaction = call.transaction();
        return new Audience(false, false, readThrough(transaction, call.cachedMethod()))
                .onlyIn(call.isIsolated() ? transaction : null);
    }

    /** The transaction, if a body that runs in it may read uncommitted or outdated data. Otherwise {@code null}. */
    static @Nullable TransactionUse readThrough(@Nullable TransactionState transaction, CachedMethod method) {
        return transaction != null && method.policy().transactional() && transaction.isolates(method.group())
                ? TransactionUse.of(transaction, transaction.predatesFlush(method.group()))
                : null;
    }

    /**
     * Who may have what a body read from its caller's snapshot or loaded entities. Both can be older than a flush of the
     * call or of these inputs, and the entities can be edited.
     */
    static Audience ofSnapshot(Lookup call, ResultInputs inputs) {
        TransactionState transaction = call.transaction();
        boolean oldSnapshot = transaction != null
                && call.followsTransactionRules()
                && call.flushedAt(transaction.began(), inputs) != FlushClock.NEVER;
        boolean privateEntities = hasPrivateEntities(call, inputs);
        return new Audience(
                privateEntities && !call.isIsolated(),
                false,
                transaction != null && (oldSnapshot || (privateEntities && call.isIsolated()))
                        ? TransactionUse.of(transaction, true)
                        : null);
    }

    private static boolean hasPrivateEntities(Lookup call, ResultInputs inputs) {
        PersistenceContexts.Held entities = call.entities();
        return !entities.clean()
                || (entities.since() != FlushClock.NEVER
                        && call.flushedAt(entities.since(), inputs) != FlushClock.NEVER);
    }

    /** Whether a method's body reads its caller's transaction, and its result is stored outside that. */
    static boolean followsRules(CachedMethod method, @Nullable TransactionState transaction) {
        return transaction != null
                && method.policy().transactional()
                && method.policy().scope() != OnceScope.TRANSACTION;
    }

    /** Whether another caller's result with these inputs may lack what this caller's transaction has written. */
    static boolean isHiddenFrom(Lookup call, ResultInputs inputs) {
        TransactionState transaction = call.transaction();
        return transaction != null
                && call.cachedMethod().policy().scope() != OnceScope.TRANSACTION
                && (transaction.hasFlushed(inputs)
                        || (call.followsTransactionRules()
                                && transaction.hasFlushed(call.cachedMethod().group())));
    }

    /** Whether any result with these inputs, even the transaction's own, may lack a write that has not reached the database yet. */
    static boolean lacksUnsentWrites(Lookup call, ResultInputs inputs) {
        return call.transaction() != null
                && Tables.areAmong(inputs.labels())
                && call.cachedMethod().services().persistenceContexts().hasUnsentWrites();
    }

    /** Why a caller may have no cached result at all, given the entry that it found, if any. Otherwise {@code null}. */
    static @Nullable BypassReason excludes(Lookup call, @Nullable Entry entry) {
        if (call.cachedMethod().results().needsManagedEntities(entry == null ? null : entry.value())) {
            return BypassReason.MANAGED_ENTITIES;
        }
        return entry != null && lacksUnsentWrites(call, entry.inputs()) ? BypassReason.UNSENT_WRITES : null;
    }

    /** Whether a waiter could be in this audience. If not, it would gain nothing from waiting for another such run. */
    boolean reaches(Lookup runner, Lookup joiner) {
        if (callerOnly || requestOnly) {
            return false;
        }
        // A flush overtook this read-only transaction. It read committed data, which is right for those who called
        // before that flush.
        return transaction == null
                || transaction.isValidIn(joiner.transaction())
                || (transaction.transaction().isClean() && runner.followsTransactionRules() && !runner.isIsolated());
    }

    /** Whether a result that {@link #reaches} a waiter is also right for its user, its persistence context and its own writes. */
    static boolean suits(Lookup runner, Lookup joiner, ResultInputs inputs) {
        return !runner.cachedMethod().results().needsManagedEntities()
                && haveSameValues(runner, joiner, inputs)
                && (joiner.isIsolated() || !isHiddenFrom(joiner, inputs));
    }

    /** Whether two callers have the same user, and each other value that a run read although its key did not hold it. */
    private static boolean haveSameValues(Lookup runner, Lookup joiner, ResultInputs inputs) {
        return runner.cachedMethod().varyBy().undeclared(inputs).stream().allMatch(name -> {
            Object value = runner.caller().value(name);
            return value != null && Objects.deepEquals(value, joiner.caller().value(name));
        });
    }

    /** This audience, for a run that is about to read its caller's persistence context. */
    Audience withEntitiesOf(Lookup call) {
        return transaction == null && hasPrivateEntities(call, ResultInputs.NONE) ? onlyCaller() : this;
    }

    /** This audience, for a caller who may not see another's result with these inputs. */
    Audience beside(Lookup call, ResultInputs inputs) {
        return isHiddenFrom(call, inputs) ? onlyIn(call.transaction()) : this;
    }

    Audience onlyCaller() {
        return new Audience(true, requestOnly, transaction);
    }

    /** This audience within one transaction. */
    private Audience onlyIn(@Nullable TransactionState own) {
        return transaction != null || own == null
                ? this
                : new Audience(callerOnly, requestOnly, TransactionUse.of(own, false));
    }
}

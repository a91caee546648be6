package dev.once.core.flush;

import org.jspecify.annotations.Nullable;

/**
 * Says that a result holds what only one transaction may see so far.
 *
 * @param rollbacks how often that had gone back to a savepoint by then
 * @param outdated whether it read a snapshot from before a flush, so that its commit shares nothing
 */
public record TransactionUse(TransactionState transaction, int rollbacks, boolean outdated) {

    public static TransactionUse of(TransactionState transaction, boolean outdated) {
        return new TransactionUse(transaction, transaction.rollbacks(), outdated);
    }

    /** Whether a commit has made it safe for everyone. */
    public boolean isPublic() {
        return !outdated && isValidIn(transaction) && transaction.hasCommitted();
    }

    public boolean isValidIn(@Nullable TransactionState other) {
        return other == transaction && rollbacks == transaction.rollbacks();
    }
}

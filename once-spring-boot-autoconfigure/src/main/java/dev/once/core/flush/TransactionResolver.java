package dev.once.core.flush;

import dev.once.core.store.TransactionCheck;
import org.jspecify.annotations.Nullable;

/** Finds the caller's transaction. */
@FunctionalInterface
public interface TransactionResolver extends TransactionCheck {

    TransactionResolver NONE = () -> null;

    /** Once's state in the transaction of this thread, or {@code null} outside one. */
    @Nullable
    TransactionState current();

    /** Whether the transaction of this thread can only roll back. */
    default boolean isRollbackOnly() {
        return false;
    }

    @Override
    default boolean mayBeActive() {
        return current() != null;
    }
}

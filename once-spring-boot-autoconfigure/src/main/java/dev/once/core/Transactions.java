package dev.once.core;

import org.jspecify.annotations.Nullable;

/** Finds the caller's transaction. */
@FunctionalInterface
public interface Transactions {

    Transactions NONE = () -> null;

    /** Once's state in the transaction of this thread, or {@code null} outside one. */
    @Nullable
    TransactionState current();
}

package dev.once.core.flush;

import org.jspecify.annotations.Nullable;

/** Finds the caller's transaction. */
@FunctionalInterface
public interface TransactionResolver {

    TransactionResolver NONE = () -> null;

    /** Once's state in the transaction of this thread, or {@code null} outside one. */
    @Nullable
    TransactionState current();
}

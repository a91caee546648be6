package dev.once.core.spi;

import dev.once.core.flush.TransactionState;
import org.jspecify.annotations.Nullable;

/** Finds a transaction that lives in a subscriber's context. */
@FunctionalInterface
public interface SubscriberTransactions {

    SubscriberTransactions NONE = (subscriber, onThread) -> onThread;

    /** Once's state in the subscriber's transaction, or without one, in that of the subscribing thread. */
    @Nullable
    TransactionState current(SubscriberContext subscriber, @Nullable TransactionState onThread);
}

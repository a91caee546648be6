package dev.once.core.spi;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.flush.TransactionState;
import dev.once.core.support.BackgroundThreads;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the core needs from its surroundings.
 *
 * @param requests finds the caller's request, if there is a web library
 * @param varyByResolvers the built-in ones, and each contributor that some method varies by
 * @param replicaLag {@code null} unless {@code once.defaults.replica-lag} is set
 */
public record RunServices(
        Ticker ticker,
        TransactionResolver transactions,
        @Nullable ScopeResolver requests,
        Supplier<List<VaryByResolver>> varyByResolvers,
        BackgroundThreads background,
        RunListener listener,
        RunTracer tracer,
        SubscriberTransactions subscriberTransactions,
        PersistenceContexts persistenceContexts,
        @Nullable ReplicaLag replicaLag,
        boolean followsDatabase) {

    /** The caller's transaction: its subscriber's if that has one, and otherwise this thread's. */
    public @Nullable TransactionState transaction(@Nullable SubscriberContext subscriber) {
        TransactionState onThread = transactions.current();
        return subscriber == null ? onThread : subscriberTransactions.current(subscriber, onThread);
    }
}

package dev.once.integration.transaction;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.core.flush.TransactionStart;
import dev.once.core.flush.TransactionState;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.SubscriberTransactions;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.core.Ordered;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.ReactiveTransactionManager;
import org.springframework.transaction.reactive.TransactionContext;
import org.springframework.transaction.reactive.TransactionSynchronization;
import reactor.core.publisher.Mono;

/** Keeps Once's state with the reactive transaction in a subscriber's context. */
public final class ReactiveTransactions implements SubscriberTransactions, BeanPostProcessor {

    /** The state of the transaction that is current in each context. Spring's own map of resources is not thread-safe. */
    private final Map<TransactionContext, AtomicReference<@Nullable TransactionState>> slots = Caffeine.newBuilder()
            .weakKeys()
            .executor(Runnable::run)
            .<TransactionContext, AtomicReference<@Nullable TransactionState>>build()
            .asMap();

    private final OpenReactiveTransactions open = new OpenReactiveTransactions(this::rolledBackToSavepoint);

    /** Before initialization, where no proxy hides the manager yet. */
    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof ReactiveTransactionManager && bean instanceof ConfigurableTransactionManager manager) {
            SpringTransactions.listenFirst(manager, open.listenerFor(manager));
        }
        return bean;
    }

    @Override
    public @Nullable TransactionState current(SubscriberContext subscriber, @Nullable TransactionState onThread) {
        if (!(subscriber.get(TransactionContext.class) instanceof TransactionContext context)
                || !context.isActualTransactionActive()) {
            return onThread;
        }
        AtomicReference<@Nullable TransactionState> slot =
                slots.computeIfAbsent(context, any -> new AtomicReference<>());
        synchronized (slot) {
            Set<TransactionSynchronization> synchronizations = context.getSynchronizations();
            if (synchronizations == null) {
                // It has completed, and is about to be cleared.
                return onThread;
            }
            if (slot.get() == null) {
                TransactionState state = new TransactionState(
                        !context.isCurrentTransactionReadOnly(), within(onThread, open.startOf(context)));
                synchronizations.add(new Binding(slot, state));
                slot.set(state);
            }
            return slot.get();
        }
    }

    /** A body that is subscribed on the thread of a blocking transaction may read that one too. */
    private static TransactionStart within(@Nullable TransactionState blocking, TransactionStart start) {
        return blocking == null
                ? start
                : new TransactionStart(
                        Math.min(start.time(), blocking.began()),
                        blocking.isClean() ? start.outerWriter() : blocking::atEnd);
    }

    /** Spring does not say whose savepoint it was, so every transaction drops the results that it has not shared. */
    private void rolledBackToSavepoint() {
        slots.values().stream()
                .map(AtomicReference::get)
                .filter(Objects::nonNull)
                .forEach(TransactionState::rolledBackToSavepoint);
    }

    private record Binding(AtomicReference<@Nullable TransactionState> slot, TransactionState state)
            implements TransactionSynchronization, Ordered {

        /** First, so that listeners which run after completion see the repeated flushes. */
        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }

        @Override
        public Mono<Void> suspend() {
            return Mono.fromRunnable(() -> slot.set(null));
        }

        @Override
        public Mono<Void> resume() {
            return Mono.fromRunnable(() -> slot.set(state));
        }

        /** Other after-commit callbacks may tell the world, so the old values go before they run. */
        @Override
        public Mono<Void> afterCommit() {
            return Mono.fromRunnable(state::repeatFlushes);
        }

        @Override
        public Mono<Void> afterCompletion(int status) {
            return Mono.fromRunnable(() -> {
                slot.set(null);
                state.completed(status == STATUS_COMMITTED);
            });
        }
    }
}

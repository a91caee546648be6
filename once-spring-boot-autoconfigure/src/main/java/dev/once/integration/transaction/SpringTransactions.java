package dev.once.integration.transaction;

import dev.once.OnceScope;
import dev.once.core.flush.TransactionResolver;
import dev.once.core.flush.TransactionState;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.ScopedStores;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Keeps Once's state with Spring's thread-bound transaction, and serves {@code TRANSACTION} scope from it. */
public final class SpringTransactions implements TransactionResolver, ScopeResolver, BeanPostProcessor {

    /** One for all contexts, since a parent and its child work in the same transactions. */
    private static final OpenTransactions OPEN = new OpenTransactions();

    /** Before initialization, where no proxy hides the manager yet. */
    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof PlatformTransactionManager && bean instanceof ConfigurableTransactionManager manager) {
            listenFirst(manager, OPEN.listenerFor(manager));
        }
        return bean;
    }

    /** Not {@code addListener}, since the application may have set a list that cannot be changed. */
    static void listenFirst(ConfigurableTransactionManager manager, TransactionExecutionListener listener) {
        List<TransactionExecutionListener> listeners = new ArrayList<>(manager.getTransactionExecutionListeners());
        listeners.add(0, listener);
        manager.setTransactionExecutionListeners(listeners);
    }

    @Override
    public @Nullable TransactionState current() {
        if (!TransactionSynchronizationManager.isActualTransactionActive()
                || !TransactionSynchronizationManager.isSynchronizationActive()) {
            return null;
        }
        if (TransactionSynchronizationManager.getResource(TransactionState.class) instanceof TransactionState state) {
            return state;
        }
        Binding binding = new Binding(new TransactionState(
                !TransactionSynchronizationManager.isCurrentTransactionReadOnly(), OPEN.innermost()));
        TransactionSynchronizationManager.registerSynchronization(binding);
        binding.resume();
        return binding.state;
    }

    @Override
    public boolean isRollbackOnly() {
        return OPEN.isRollbackOnly();
    }

    @Override
    public OnceScope kind() {
        return OnceScope.TRANSACTION;
    }

    @Override
    public @Nullable ScopedStores current(@Nullable SubscriberContext subscriber) {
        TransactionState state = current();
        return state == null ? null : state.scoped();
    }

    private static final class Binding implements TransactionSynchronization {

        private final TransactionState state;

        Binding(TransactionState state) {
            this.state = state;
        }

        /** First, so that listeners which run after completion see the repeated flushes. */
        @Override
        public int getOrder() {
            return HIGHEST_PRECEDENCE;
        }

        @Override
        public void suspend() {
            if (TransactionSynchronizationManager.getResource(TransactionState.class) == state) {
                TransactionSynchronizationManager.unbindResource(TransactionState.class);
            }
        }

        @Override
        public void resume() {
            TransactionSynchronizationManager.unbindResourceIfPossible(TransactionState.class);
            TransactionSynchronizationManager.bindResource(TransactionState.class, state);
        }

        @Override
        public void savepointRollback(Object savepoint) {
            state.rolledBackToSavepoint();
        }

        /** Other after-commit callbacks may tell the world, so the old values go before they run. */
        @Override
        public void afterCommit() {
            state.repeatFlushes();
        }

        @Override
        public void afterCompletion(int status) {
            suspend();
            state.completed(status == STATUS_COMMITTED);
        }
    }
}

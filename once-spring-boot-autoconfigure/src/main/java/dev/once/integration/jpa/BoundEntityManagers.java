package dev.once.integration.jpa;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.EntityManagerProxy;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Finds the entity managers that Spring has bound to this thread. */
final class BoundEntityManagers {

    private BoundEntityManagers() {}

    /** The open entity managers of this thread, as their provider made them. */
    static List<EntityManager> all() {
        List<EntityManager> managers = List.of();
        for (Object resource :
                TransactionSynchronizationManager.getResourceMap().values()) {
            EntityManager manager = of(resource);
            if (manager != null) {
                managers = managers.isEmpty() ? new ArrayList<>(1) : managers;
                managers.add(manager);
            }
        }
        return managers;
    }

    static boolean isInReadWriteTransaction() {
        return TransactionSynchronizationManager.isActualTransactionActive()
                && !TransactionSynchronizationManager.isCurrentTransactionReadOnly();
    }

    /** The open entity manager that a resource holds, if it holds one. */
    static @Nullable EntityManager of(Object resource) {
        try {
            EntityManager manager = resource instanceof EntityManagerHolder holder ? holder.getEntityManager() : null;
            EntityManager target =
                    manager instanceof EntityManagerProxy proxy ? proxy.getTargetEntityManager() : manager;
            return target != null && target.isOpen() ? target : null;
        } catch (IllegalStateException stateless) {
            // It holds an entity agent alone, and that keeps no entities.
            return null;
        }
    }
}

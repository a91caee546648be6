package dev.once.integration.jpa;

import dev.once.OnceScope;
import dev.once.core.result.Finding;
import dev.once.core.result.ResultRule;
import dev.once.core.result.UncopyableException;
import jakarta.persistence.Entity;
import org.hibernate.Hibernate;
import org.hibernate.LazyInitializationException;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/** What is not loaded yet needs its session, which only the first caller has. A copy of what is loaded is detached. */
public final class HibernateResults implements ResultRule {

    private static final Finding LAZY = new Finding(
            Finding.Kind.UNSHAREABLE,
            "lazy",
            "returned a lazy Hibernate collection or proxy that is not loaded. A later caller would get a "
                    + "LazyInitializationException, so it is not memoized. Load it in the method, as List.copyOf does, "
                    + "or use scope = OnceScope.TRANSACTION");

    private static final Finding ENTITY = new Finding(
            Finding.Kind.RISKY,
            "entity",
            "returns a result that holds a JPA entity, and all callers share that one object and its lazy "
                    + "associations. Return a record of its values, or use scope = OnceScope.TRANSACTION");

    @Override
    public @Nullable Finding inspect(Object part, int depth, OnceScope scope) {
        if (scope == OnceScope.TRANSACTION) {
            return null;
        }
        if (isUnloaded(part) || part instanceof LazyInitializationException) {
            // A request's callers have the same session, or all have none.
            return scope == OnceScope.REQUEST ? ENTITY : LAZY;
        }
        return part instanceof HibernateProxy || part.getClass().isAnnotationPresent(Entity.class) ? ENTITY : null;
    }

    @Override
    public Object toCopy(Object part) {
        if (isUnloaded(part)) {
            throw new UncopyableException(part.getClass(), "is a lazy association that is not loaded");
        }
        return part instanceof HibernateProxy ? Hibernate.unproxy(part) : part;
    }

    @Override
    public boolean isDetachedByCopy(Class<?> type) {
        return PersistentCollection.class.isAssignableFrom(type);
    }

    private static boolean isUnloaded(Object part) {
        return (part instanceof PersistentCollection || part instanceof HibernateProxy)
                && !Hibernate.isInitialized(part);
    }
}

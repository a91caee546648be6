package dev.once.integration.jpa;

import dev.once.OnceScope;
import dev.once.core.result.Finding;
import dev.once.core.result.ResultRule;
import org.hibernate.LazyInitializationException;
import org.hibernate.proxy.HibernateProxy;
import org.jspecify.annotations.Nullable;

/** Finds the entities in a result, and what is not loaded outside any entity. That needs a session, which only the first caller has. */
public final class HibernateResults implements ResultRule {

    private static final Finding LAZY = new Finding(
            Finding.Kind.UNSHAREABLE,
            "lazy",
            "returned a lazy Hibernate collection or proxy that is not loaded. A later caller would get a "
                    + "LazyInitializationException, so it is not memoized. Load it in the method, as List.copyOf does, "
                    + "or use scope = OnceScope.TRANSACTION");

    private static final Finding ENTITY = new Finding(
            Finding.Kind.ENTITY,
            "entity",
            "returns a result that holds a JPA entity, and all callers share that one object and its lazy "
                    + "associations. Return a record of its values, or use scope = OnceScope.TRANSACTION");

    @Override
    public @Nullable Finding inspect(Object part, int depth, OnceScope scope) {
        if (scope == OnceScope.TRANSACTION) {
            return null;
        }
        if (HibernateEntities.isLazy(part) || part instanceof LazyInitializationException) {
            // A request's callers have the same session, or all have none.
            return scope == OnceScope.REQUEST ? ENTITY : LAZY;
        }
        return part instanceof HibernateProxy || HibernateEntities.isMapped(part.getClass()) ? ENTITY : null;
    }
}

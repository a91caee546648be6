package dev.once.integration.jpa;

import dev.once.core.dependency.Dependencies;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import dev.once.integration.transaction.BoundResources;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;

/**
 * {@code "hibernateTenant"}: the tenant of the caller's open sessions, and the one that a new session would get. A run reads it
 * when it opens a session with a tenant, sends SQL through one, or asks Spring for one or for its connection.
 */
public final class HibernateTenant implements VaryByResolver, BeanPostProcessor {

    private static final String NAME = "hibernateTenant";

    /** Hears of a lazy load through an entity that the body was given, which asks Spring for nothing. */
    private static final class SessionUse implements SessionEventListener {
        private static final long serialVersionUID = 1L;

        @Override
        public void jdbcExecuteStatementStart() {
            noteRead();
        }

        @Override
        public void cacheGetStart() {
            noteRead();
        }
    }

    /** The factories that have tenants. In most applications there is none, and a miss pays nothing. */
    private final CopyOnWriteArrayList<SessionFactoryImplementor> factories = new CopyOnWriteArrayList<>();

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        OpenEntityManagers.onOpen(bean, this::opened);
        return bean;
    }

    /** A factory that starts in the background is not waited for. Its first session shows it. */
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof AbstractEntityManagerFactoryBean factory
                && factory.getBootstrapExecutor() == null
                && factory.getNativeEntityManagerFactory() instanceof SessionFactoryImplementor sessions
                && sessions.getCurrentTenantIdentifierResolver() != null) {
            factories.addIfAbsent(sessions);
        }
        return bean;
    }

    private void opened(EntityManager manager) {
        if (manager instanceof SessionImplementor session && session.getTenantIdentifierValue() != null) {
            factories.addIfAbsent(session.getFactory());
            ((Session) manager).addEventListeners(new SessionUse());
            noteRead();
        }
    }

    private static void noteRead() {
        Dependencies run = Dependencies.current();
        if (run != null) {
            run.read(NAME);
        }
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public @Nullable Object value(@Nullable SubscriberContext subscriber) {
        List<Object> tenants = new ArrayList<>(2);
        for (SessionFactoryImplementor factory : factories) {
            Object next = nextTenant(factory);
            Object open = next;
            for (EntityManager manager : BoundEntityManagers.all()) {
                if (manager instanceof SessionImplementor session && session.getFactory() == factory) {
                    open = Objects.requireNonNullElse(session.getTenantIdentifierValue(), Absent.NONE);
                }
            }
            if (open == null) {
                return null;
            }
            tenants.add(open.equals(next) ? open : Arrays.asList(open, next));
        }
        return tenants.size() == 1 ? tenants.get(0) : tenants;
    }

    /** The tenant of a session that opens now, or {@code null} if the resolver refuses to say. */
    private static @Nullable Object nextTenant(SessionFactoryImplementor factory) {
        CurrentTenantIdentifierResolver<?> resolver = factory.getCurrentTenantIdentifierResolver();
        try {
            return resolver == null
                    ? Absent.NONE
                    : Objects.requireNonNullElse(resolver.resolveCurrentTenantIdentifier(), Absent.NONE);
        } catch (RuntimeException e) {
            return null;
        }
    }

    @Override
    public @Nullable Object learnedValue(@Nullable SubscriberContext subscriber) {
        return value(subscriber);
    }

    /** The value is unknown if the run itself shows a factory to have tenants. */
    @Override
    public Captured capture(@Nullable SubscriberContext subscriber) {
        int known = factories.size();
        if (known == 0) {
            return () -> null;
        }
        Object value = value(subscriber);
        return () -> factories.size() == known ? value : null;
    }

    @Override
    public Runnable watchThread(Runnable onRead, boolean nested) {
        return !factories.isEmpty()
                        && BoundEntityManagers.all().stream()
                                .anyMatch(manager -> manager instanceof SessionImplementor session
                                        && session.getTenantIdentifierValue() != null)
                ? BoundResources.watch(resource -> onRead.run())
                : NOTHING;
    }
}

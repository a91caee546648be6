package dev.once.integration.jpa;

import dev.once.OnceScope;
import dev.once.core.dependency.Dependencies;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.Policy;
import dev.once.integration.transaction.BoundResources;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.spi.LoadQueryInfluencers;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.internal.FilterImpl;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;

/**
 * {@code "hibernateTenant"}: the tenant of the caller's open sessions, and the one that a new session would get. A run reads it
 * when it opens a session with a tenant, sends SQL through one, or asks Spring for one or for its connection.
 *
 * <p>An open session's enabled filters and their parameters are part of it. Where a factory defines a filter, each of its sessions
 * counts, also one with none enabled: its result holds the rows that another caller's filter would hide.
 */
public final class HibernateTenant implements VaryByResolver, BeanPostProcessor {

    private static final String NAME = "hibernateTenant";

    /** The filter with which Hibernate applies {@code @TenantId}. */
    private static final String TENANT_FILTER = "_tenantId";

    /** Hears of a lazy load through an entity that the body was given, which asks Spring for nothing. */
    private static final class SessionUse implements SessionEventListener {
        private static final long serialVersionUID = 1L;

        private final boolean hasTenant;

        SessionUse(boolean hasTenant) {
            this.hasTenant = hasTenant;
        }

        @Override
        public void jdbcExecuteStatementStart() {
            noteRead(hasTenant);
        }

        @Override
        public void cacheGetStart() {
            noteRead(hasTenant);
        }
    }

    /** The factories that have tenants or filters. In most applications there is none, and a miss pays nothing. */
    private final CopyOnWriteArrayList<SessionFactoryImplementor> factories = new CopyOnWriteArrayList<>();

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        OpenEntityManagers.onOpen(bean, this::opened);
        return bean;
    }

    /** A factory that starts in the background is not waited for. It is added when it opens its first session. */
    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof AbstractEntityManagerFactoryBean factory
                && factory.getBootstrapExecutor() == null
                && factory.getNativeEntityManagerFactory() instanceof SessionFactoryImplementor sessions
                && (hasResolver(sessions) || hasFilters(sessions))) {
            factories.addIfAbsent(sessions);
        }
        return bean;
    }

    private static boolean hasResolver(SessionFactoryImplementor factory) {
        return factory.getCurrentTenantIdentifierResolver() != null;
    }

    private static boolean hasFilters(SessionFactoryImplementor factory) {
        return factory.getDefinedFilterNames().stream().anyMatch(name -> !name.equals(TENANT_FILTER));
    }

    private static boolean hasTenant(SessionImplementor session) {
        return session.getTenantIdentifierValue() != null;
    }

    private static boolean counts(SessionImplementor session) {
        return hasTenant(session) || hasFilters(session.getFactory());
    }

    private void opened(EntityManager manager) {
        if (manager instanceof SessionImplementor session && counts(session)) {
            factories.addIfAbsent(session.getFactory());
            ((Session) manager).addEventListeners(new SessionUse(hasTenant(session)));
            noteRead(hasTenant(session));
        }
    }

    private static void noteRead(boolean hasTenant) {
        Dependencies run = Dependencies.current();
        if (run != null && hasTenant) {
            run.read(NAME);
        } else if (run != null) {
            run.inherit(NAME, "a Hibernate session that can have a @Filter, whose parameters count as a tenant");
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
            Map<String, Object> filters = Map.of();
            for (EntityManager manager : BoundEntityManagers.all()) {
                if (manager instanceof SessionImplementor session && session.getFactory() == factory) {
                    open = Objects.requireNonNullElse(session.getTenantIdentifierValue(), Absent.NONE);
                    filters = enabledFilters(session);
                }
            }
            if (open == null) {
                return null;
            }
            Object tenant = open.equals(next) ? open : Arrays.asList(open, next);
            tenants.add(filters.isEmpty() ? tenant : List.of(tenant, filters));
        }
        return tenants.size() == 1 ? tenants.get(0) : tenants;
    }

    private static Map<String, Object> enabledFilters(SessionImplementor session) {
        LoadQueryInfluencers influencers = session.getLoadQueryInfluencers();
        Map<String, Object> filters = new HashMap<>();
        for (String name : influencers.getEnabledFilterNames()) {
            if (!name.equals(TENANT_FILTER)) {
                // Only this class shows the parameters in both Hibernate 6 and 7.
                filters.put(name, new HashMap<>(((FilterImpl) influencers.getEnabledFilter(name)).getParameters()));
            }
        }
        return filters;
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

    /** If a factory is added during the run, the captured value lacks its tenant, and so counts as unknown. */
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
        if (factories.isEmpty()) {
            return NOTHING;
        }
        Runnable stop = watchOpenSessions(onRead);
        Dependencies run = Dependencies.current();
        return run == null || factories.stream().noneMatch(HibernateTenant::hasResolver)
                ? stop
                : PersistenceContexts.undoBoth(stop, () -> warnIfEndedElsewhere(run));
    }

    private static Runnable watchOpenSessions(Runnable onRead) {
        boolean filtered = false;
        for (EntityManager manager : BoundEntityManagers.all()) {
            if (manager instanceof SessionImplementor session) {
                if (hasTenant(session)) {
                    return BoundResources.watch(resource -> onRead.run());
                }
                filtered |= hasFilters(session.getFactory());
            }
        }
        return filtered ? BoundResources.watch(resource -> noteRead(false)) : NOTHING;
    }

    /** An async body that another thread completes may have opened a session there, unseen. */
    private static void warnIfEndedElsewhere(Dependencies run) {
        Policy policy = run.overload().policy();
        if (run.isSettled()
                || run.awaitsCall()
                || !policy.varyBy().isEmpty()
                || policy.sharedAcross().contains(NAME)
                || policy.scope() == OnceScope.REQUEST
                || policy.scope() == OnceScope.TRANSACTION) {
            return;
        }
        Thread own = Thread.currentThread();
        run.whenSettled(() -> {
            if (!own.equals(Thread.currentThread())
                    && run.overload().method().learned().isEmpty()) {
                run.overload()
                        .method()
                        .warnings()
                        .oncePerBean(
                                "async tenant",
                                "ends on another thread, where Once may not see a Hibernate session, and all tenants share its result. Say varyBy = \""
                                        + NAME + "\", or sharedAcross = \"" + NAME
                                        + "\" if the result is the same for all");
            }
        });
    }
}

package dev.once.integration.jpa;

import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.Restriction;
import dev.once.core.spi.DatabaseTables;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.MethodSwitch;
import dev.once.integration.transaction.SessionSharers;
import dev.once.integration.transaction.SessionWatch;
import jakarta.persistence.CacheRetrieveMode;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.hibernate.CacheMode;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;
import org.hibernate.boot.spi.SessionFactoryOptions;
import org.hibernate.engine.spi.SessionImplementor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.orm.jpa.EntityManagerHolder;

/**
 * What Hibernate answers or holds back without SQL, while the database is followed. A run depends on what its persistence context
 * holds. It reads past the second-level and query caches, because Hibernate updates those after Once has flushed, and never for
 * a write that it did not make itself.
 */
public final class HibernateReads implements PersistenceContexts, BeanPostProcessor, AutoCloseable {

    private static final String RETRIEVE_MODE = "jakarta.persistence.cache.retrieveMode";

    /** The property in which an entity manager keeps its {@link CacheHits}. */
    private static final String CACHE_HITS = "dev.once.cacheHits";

    /** Knows whether one of Hibernate's caches has answered a session. */
    private static final class CacheHits implements SessionEventListener {
        private static final long serialVersionUID = 1L;

        private boolean any;

        @Override
        public void cacheGetEnd(boolean hit) {
            any |= hit;
            for (Dependencies run : hit ? SessionSharers.following() : List.<Dependencies>of()) {
                run.restrict(Restriction.NOT_REPEATABLE);
                run.overload()
                        .method()
                        .warnings()
                        .once(
                                "hibernate cache",
                                "is not cached when Hibernate's own cache answers it, which may be older than a write. Remove the hint that asks for that cache, or @NaturalIdCache");
            }
        }
    }

    private final Supplier<DatabaseTables> database;

    public HibernateReads(Supplier<DatabaseTables> database) {
        this.database = database;
        // Any transaction may have unsent writes, so a hit must always see whether its caller is in one.
        MethodSwitch.addFlushingTransactions(1);
    }

    @Override
    public void close() {
        MethodSwitch.addFlushingTransactions(-1);
    }

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        OpenEntityManagers.onOpen(bean, HibernateReads::opened);
        return bean;
    }

    private static void opened(EntityManager manager) {
        if (manager instanceof SessionImplementor session && hasCaches(session)) {
            CacheHits hits = new CacheHits();
            ((Session) manager).addEventListeners(hits);
            manager.setProperty(CACHE_HITS, hits);
            if (!SessionSharers.following().isEmpty()) {
                manager.setProperty(RETRIEVE_MODE, CacheRetrieveMode.BYPASS);
            }
        }
    }

    private static boolean hasCaches(SessionImplementor session) {
        SessionFactoryOptions options = session.getFactory().getSessionFactoryOptions();
        return options.isSecondLevelCacheEnabled() || options.isQueryCacheEnabled();
    }

    @Override
    public Runnable watch() {
        Runnable undo = VaryByResolver.NOTHING;
        if (Objects.requireNonNull(Dependencies.current()).follows()) {
            for (EntityManager manager : BoundEntityManagers.all()) {
                if (manager instanceof SessionImplementor session && hasCaches(session)) {
                    undo = PersistenceContexts.undoBoth(undo, readPastCaches(session));
                }
            }
        }
        return PersistenceContexts.undoBoth(
                undo, SessionWatch.begin(EntityManagerHolder.class, HibernateReads::holdsEntities, this::used));
    }

    private static boolean holdsEntities(EntityManagerHolder holder) {
        return BoundEntityManagers.of(holder) instanceof SessionImplementor session
                && !new HibernateSession(session).isEmpty();
    }

    /** A look-up by id goes by the property, and all else by the mode, which the property also sets. */
    private static Runnable readPastCaches(Session session) {
        Object property = session.getProperties().getOrDefault(RETRIEVE_MODE, CacheRetrieveMode.USE);
        CacheMode mode = session.getCacheMode();
        session.setProperty(RETRIEVE_MODE, CacheRetrieveMode.BYPASS);
        return () -> {
            if (session.isOpen()) {
                session.setProperty(RETRIEVE_MODE, property);
                session.setCacheMode(mode);
            }
        };
    }

    private void used(EntityManagerHolder holder) {
        if (BoundEntityManagers.of(holder) instanceof SessionImplementor session) {
            EntityTables.follow(session, database.get());
            boolean fromCache = hasCaches(session)
                    && !(session.getProperties().get(CACHE_HITS) instanceof CacheHits hits && !hits.any);
            if (fromCache || hasUnsentWrites(session)) {
                Objects.requireNonNull(Dependencies.current()).restrict(Restriction.NOT_REPEATABLE);
            }
        }
    }

    @Override
    public boolean hasUnsentWrites() {
        return BoundEntityManagers.all().stream()
                .anyMatch(manager -> manager instanceof SessionImplementor session && hasUnsentWrites(session));
    }

    private static boolean hasUnsentWrites(SessionImplementor session) {
        return BoundEntityManagers.isInReadWriteTransaction() && !new HibernateSession(session).isClean();
    }
}

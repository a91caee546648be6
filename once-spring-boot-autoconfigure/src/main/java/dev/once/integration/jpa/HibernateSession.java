package dev.once.integration.jpa;

import jakarta.persistence.EntityManager;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.CollectionEntry;
import org.hibernate.engine.spi.EntityEntry;
import org.hibernate.engine.spi.PersistenceContext;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.persister.collection.CollectionPersister;
import org.hibernate.persister.entity.EntityPersister;
import org.jspecify.annotations.Nullable;

/**
 * Looks for unsaved edits in a session, and changes nothing. {@code Session.isDirty()} will not do: in Hibernate 6 it
 * cascades and calls {@code @PreUpdate} methods, and it takes a read-only entity for unchanged.
 */
record HibernateSession(SessionImplementor session) {

    /** Set during a check, in which an entity's getter or {@code equals} may call a memoized method. */
    private static final ThreadLocal<Boolean> CHECKING = new ThreadLocal<>();

    static @Nullable HibernateSession of(EntityManager manager) {
        return manager instanceof SessionImplementor session ? new HibernateSession(session) : null;
    }

    boolean isEmpty() {
        return session.getPersistenceContextInternal().getNumberOfManagedEntities() == 0 && !hasRemovedUnloaded();
    }

    /** An entity that is removed by its reference is never loaded, so it has no entry. */
    private boolean hasRemovedUnloaded() {
        return session.getPersistenceContextInternal().containsDeletedUnloadedEntityKeys();
    }

    boolean isClean() {
        if (CHECKING.get() != null || hasRemovedUnloaded()) {
            return false;
        }
        CHECKING.set(true);
        try {
            PersistenceContext context = session.getPersistenceContextInternal();
            for (Map.Entry<Object, EntityEntry> each : context.reentrantSafeEntityEntries()) {
                if (!isClean(each.getKey(), each.getValue())) {
                    return false;
                }
            }
            AtomicBoolean clean = new AtomicBoolean(true);
            context.forEachCollectionEntry(
                    (collection, entry) -> clean.set(clean.get() && isClean(collection, entry)), true);
            return clean.get();
        } catch (RuntimeException e) {
            // Such as a reference to an entity that was never saved.
            return false;
        } finally {
            CHECKING.remove();
        }
    }

    private boolean isClean(Object entity, EntityEntry entry) {
        EntityPersister persister = entry.getPersister();
        return switch (entry.getStatus()) {
            case LOADING, GONE -> true;
            // It has no snapshot to compare with.
            case READ_ONLY -> !persister.isMutable();
            case MANAGED ->
                entry.isExistsInDatabase()
                        && (!entry.requiresDirtyCheck(entity)
                                || persister.findDirty(
                                                persister.getValues(entity), entry.getLoadedState(), entity, session)
                                        == null);
            default -> false;
        };
    }

    private static boolean isClean(PersistentCollection<?> collection, CollectionEntry entry) {
        CollectionPersister persister = entry.getLoadedPersister();
        if (collection.isDirty()) {
            return false;
        }
        // Neither an edit within an element nor one through the wrapped collection sets that flag.
        return !collection.wasInitialized()
                || persister == null
                || !persister.isMutable()
                || collection.equalsSnapshot(persister);
    }
}

package dev.once.core.structure;

import java.lang.reflect.Field;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What Once needs to know of a JPA provider's objects. No method loads anything. */
public interface EntitySupport {

    /** For an application without one. */
    EntitySupport NONE = new EntitySupport() {};

    /** Whether a session saves the edits of such an object: an entity, an embeddable or a collection of theirs. */
    default boolean isEntity(Class<?> type) {
        return false;
    }

    /** Whether a part is a lazy collection or proxy that is not loaded. */
    default boolean isUnloaded(Object part) {
        return false;
    }

    /** The entity behind a loaded proxy, and any other part as it is. */
    default Object unwrap(Object part) {
        return part;
    }

    /** Whether a field is the provider's own. The transient ones among those tie an object to its session. */
    default boolean isBookkeeping(Field field) {
        return false;
    }

    /** Whether a class describes a query and holds none of its data, so that copies share it. */
    default boolean isMetadata(Class<?> type) {
        return false;
    }

    default boolean isProxy(Class<?> type) {
        return false;
    }

    /** A copy of a proxy that is not loaded, without its session. */
    default Object detach(Object proxy) {
        return proxy;
    }

    /** Whether a part has an attribute that is not loaded, and that a copy would show as {@code null}. */
    default boolean hasUnloadedAttribute(Object part) {
        return false;
    }

    /** Whether this thread is in a read-write transaction, which saves the edits of its entities. */
    default boolean isSavingEdits() {
        return false;
    }

    /** Whether this thread has a persistence context, which could load a lazy association. */
    default boolean hasOpenContext() {
        return false;
    }

    /**
     * A test of whether the thread that asks still has the persistence contexts that this one has now, with an entity in them.
     * Returns {@code null} if this thread has none.
     */
    default @Nullable BooleanSupplier whileManaged(@Nullable Object entity) {
        return null;
    }
}

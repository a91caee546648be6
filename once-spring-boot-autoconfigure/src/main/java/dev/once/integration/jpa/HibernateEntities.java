package dev.once.integration.jpa;

import dev.once.core.structure.EntitySupport;
import dev.once.core.structure.ObjectFields;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import java.lang.reflect.Field;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.interceptor.BytecodeLazyAttributeInterceptor;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.proxy.ProxyConfiguration;
import org.jspecify.annotations.Nullable;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ReflectionUtils;

/** Hibernate's entities, proxies and lazy collections. */
public final class HibernateEntities implements EntitySupport {

    private static final SpringObjenesis OBJECTS = new SpringObjenesis();

    /** By the annotation, so a class that only {@code orm.xml} maps is not recognised. */
    private static final ClassValue<Boolean> MAPPED = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            MergedAnnotations annotations = MergedAnnotations.from(type, MergedAnnotations.SearchStrategy.SUPERCLASS);
            return annotations.isPresent(Entity.class)
                    || (annotations.isPresent(Embeddable.class) && !type.isRecord())
                    || PersistentCollection.class.isAssignableFrom(type);
        }
    };

    static boolean isMapped(Class<?> type) {
        return MAPPED.get(type);
    }

    static boolean isLazy(Object part) {
        return (part instanceof PersistentCollection || part instanceof HibernateProxy)
                && !Hibernate.isInitialized(part);
    }

    @Override
    public boolean isEntity(Class<?> type) {
        return isMapped(type);
    }

    @Override
    public boolean isUnloaded(Object part) {
        return isLazy(part);
    }

    @Override
    public Object unwrap(Object part) {
        return part instanceof HibernateProxy && Hibernate.isInitialized(part) ? Hibernate.unproxy(part) : part;
    }

    @Override
    public boolean isBookkeeping(Field field) {
        return PersistentCollection.class.isAssignableFrom(field.getDeclaringClass())
                || field.getName().startsWith("$$_hibernate_");
    }

    @Override
    public boolean isMetadata(Class<?> type) {
        return type.getName().equals("org.hibernate.sql.results.internal.TupleMetadata");
    }

    @Override
    public boolean isProxy(Class<?> type) {
        return HibernateProxy.class.isAssignableFrom(type);
    }

    /** A proxy's state is its interceptor's, and what that holds besides the session never changes. */
    @Override
    public Object detach(Object proxy) {
        LazyInitializer interceptor = shallowCopy(((HibernateProxy) proxy).getHibernateLazyInitializer());
        interceptor.unsetSession();
        Object copy = shallowCopy(proxy);
        ((ProxyConfiguration) copy).$$_hibernate_set_interceptor((ProxyConfiguration.Interceptor) interceptor);
        return copy;
    }

    @SuppressWarnings("unchecked")
    private static <T> T shallowCopy(T original) {
        T copy = (T) OBJECTS.newInstance(original.getClass());
        ObjectFields.of(original.getClass())
                .readable()
                .forEach(field -> ReflectionUtils.setField(field, copy, ObjectFields.read(field, original)));
        return copy;
    }

    /** Only an entity that bytecode enhancement has changed can have one. */
    @Override
    public boolean hasUnloadedAttribute(Object part) {
        return part instanceof PersistentAttributeInterceptable enhanced
                && enhanced.$$_hibernate_getInterceptor() instanceof BytecodeLazyAttributeInterceptor lazy
                && lazy.hasAnyUninitializedAttributes();
    }

    @Override
    public boolean isSavingEdits() {
        return BoundEntityManagers.isInReadWriteTransaction();
    }

    @Override
    public boolean hasOpenContext() {
        return !BoundEntityManagers.all().isEmpty();
    }

    /** No session can be asked for an embeddable or a collection, so for those it is enough that it is still open. */
    @Override
    public @Nullable BooleanSupplier whileManaged(@Nullable Object entity) {
        List<EntityManager> managers = BoundEntityManagers.all();
        if (managers.isEmpty()) {
            return null;
        }
        boolean isPart = entity == null || !entity.getClass().isAnnotationPresent(Entity.class);
        return () -> BoundEntityManagers.all().containsAll(managers)
                && (isPart
                        || managers.stream()
                                .anyMatch(manager -> manager instanceof SessionImplementor session
                                        && session.getPersistenceContextInternal()
                                                .isEntryFor(entity)));
    }
}

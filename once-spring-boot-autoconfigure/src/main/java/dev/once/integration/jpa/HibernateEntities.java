package dev.once.integration.jpa;

import dev.once.core.structure.EntitySupport;
import dev.once.core.structure.ObjectFields;
import jakarta.persistence.Entity;
import java.lang.reflect.Field;
import org.hibernate.Hibernate;
import org.hibernate.bytecode.enhance.spi.interceptor.BytecodeLazyAttributeInterceptor;
import org.hibernate.collection.spi.PersistentCollection;
import org.hibernate.engine.spi.PersistentAttributeInterceptable;
import org.hibernate.proxy.HibernateProxy;
import org.hibernate.proxy.LazyInitializer;
import org.hibernate.proxy.ProxyConfiguration;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ReflectionUtils;

/** Hibernate's entities, proxies and lazy collections. */
public final class HibernateEntities implements EntitySupport {

    private static final SpringObjenesis OBJECTS = new SpringObjenesis();

    /** By the annotation, so a class that only {@code orm.xml} maps is not recognised. */
    private static final ClassValue<Boolean> MAPPED = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return MergedAnnotations.from(type, MergedAnnotations.SearchStrategy.SUPERCLASS)
                    .isPresent(Entity.class);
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
        return TransactionSynchronizationManager.isActualTransactionActive()
                && !TransactionSynchronizationManager.isCurrentTransactionReadOnly();
    }

    @Override
    public boolean hasOpenContext() {
        return !BoundEntityManagers.all().isEmpty();
    }
}

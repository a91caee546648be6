package dev.once.integration.jpa;

import dev.once.core.label.FlushClock;
import dev.once.core.spi.PersistenceContexts;
import dev.once.core.support.Warnings;
import jakarta.persistence.EntityManager;
import java.lang.reflect.Field;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.orm.jpa.AbstractEntityManagerFactoryBean;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.orm.jpa.EntityManagerProxy;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The entity managers that a thread holds apart from any transaction's own, as open-in-view does for a request. */
public final class OpenEntityManagers implements PersistenceContexts, BeanPostProcessor {

    /** The property in which an entity manager keeps when it was opened, on the flush clock. */
    private static final String OPENED = "dev.once.opened";

    private static final String FIX =
            ". Set spring.jpa.open-in-view=false, or say transactional = false if the method reads no entities";

    private static final boolean HAS_HIBERNATE =
            ClassUtils.isPresent("org.hibernate.Session", OpenEntityManagers.class.getClassLoader());

    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        onOpen(bean, manager -> manager.setProperty(OPENED, FlushClock.now()));
        return bean;
    }

    /**
     * Shows a listener each entity manager that a factory bean opens. The bean has room for one initializer and no getter, so the
     * application's own is read from the field, and runs after the listener.
     */
    @SuppressWarnings("unchecked")
    static void onOpen(Object bean, Consumer<EntityManager> listener) {
        if (bean instanceof AbstractEntityManagerFactoryBean factory) {
            Field field = ReflectionUtils.findField(
                    AbstractEntityManagerFactoryBean.class, "entityManagerInitializer", Consumer.class);
            if (field != null && field.trySetAccessible()) {
                Consumer<EntityManager> own = (Consumer<EntityManager>) ReflectionUtils.getField(field, factory);
                factory.setEntityManagerInitializer(own == null ? listener : listener.andThen(own));
            }
        }
    }

    @Override
    public Held inspect(Warnings warnings) {
        Held all = Held.NOTHING;
        for (Object resource :
                TransactionSynchronizationManager.getResourceMap().values().toArray()) {
            EntityManager manager = resource instanceof EntityManagerHolder holder ? longLived(holder) : null;
            if (manager != null) {
                all = all.and(inspect(manager, warnings));
            }
        }
        return all;
    }

    private static Held inspect(EntityManager manager, Warnings warnings) {
        HibernateSession session = HAS_HIBERNATE ? HibernateSession.of(manager) : null;
        if (session != null && session.isEmpty()) {
            return Held.NOTHING;
        }
        boolean clean = savesAtCommit(manager);
        if (!clean && session != null) {
            clean = session.isClean();
        } else if (!clean) {
            warnings.once(
                    "jpa-provider",
                    "stores no result while an EntityManager is open outside a read-write transaction, since only Hibernate shows its unsaved edits"
                            + FIX);
        }
        if (manager.getProperties().get(OPENED) instanceof Long opened) {
            return new Held(opened, clean);
        }
        warnings.once(
                "jpa-factory",
                "cannot tell when its caller's EntityManager was opened, so after a flush it stores nothing for such callers. Define the factory as a LocalContainerEntityManagerFactoryBean bean");
        return new Held(0, clean);
    }

    /** A transaction manager opens a native one for itself, which the rules of its transaction cover. */
    private static @Nullable EntityManager longLived(EntityManagerHolder holder) {
        EntityManager manager = BoundEntityManagers.of(holder);
        return manager != null
                        && (holder.getEntityManager() instanceof EntityManagerProxy
                                || !holder.isSynchronizedWithTransaction())
                ? manager
                : null;
    }

    /** Such a transaction shares nothing before its commit, and by then the edits are saved. */
    private static boolean savesAtCommit(EntityManager manager) {
        return BoundEntityManagers.isInReadWriteTransaction() && manager.isJoinedToTransaction();
    }
}

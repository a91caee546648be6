package dev.once.integration.jdbc;

import dev.once.core.support.Log;
import java.lang.reflect.Field;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.util.ReflectionUtils;

/** Names {@code once.defaults.replica-lag} where the application reads from a replica and has not set it. */
public final class ReplicaWarning implements BeanPostProcessor {

    private final AtomicBoolean warned = new AtomicBoolean();

    /** Before initialization, where no proxy hides the source yet. */
    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof DataSource source && hasReplica(source) && !warned.getAndSet(true)) {
            Log.warn("The data source " + name
                    + " sends read-only transactions to a replica. A result that is read there just after a flush may be older than the write, and would stay. "
                    + "Set once.defaults.replica-lag to the longest lag that you expect, or to never if there is none");
        }
        return bean;
    }

    private static boolean hasReplica(@Nullable DataSource source) {
        if (source instanceof LazyConnectionDataSourceProxy) {
            // It has a setter only.
            Field replica = ReflectionUtils.findField(LazyConnectionDataSourceProxy.class, "readOnlyDataSource");
            if (replica != null && replica.trySetAccessible() && ReflectionUtils.getField(replica, source) != null) {
                return true;
            }
        }
        return source instanceof DelegatingDataSource front && hasReplica(front.getTargetDataSource());
    }
}

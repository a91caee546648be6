package dev.once.integration.jdbc;

import dev.once.OnceKeyContributor;
import dev.once.core.support.Log;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.core.PriorityOrdered;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.util.ClassUtils;

/** Replaces each {@link DataSource} bean with a proxy whose connections are watched. */
public final class DataSourceWatcher
        implements SmartInstantiationAwareBeanPostProcessor, PriorityOrdered, SmartInitializingSingleton {

    private static final boolean HAS_SPRING_JDBC = ClassUtils.isPresent(
            "org.springframework.jdbc.datasource.DelegatingDataSource", DataSourceWatcher.class.getClassLoader());

    private final FollowedDatabase database;
    private final ListableBeanFactory beans;
    private final Set<String> watchedEarly = ConcurrentHashMap.newKeySet();
    private final Set<String> routing = new ConcurrentSkipListSet<>();

    public DataSourceWatcher(FollowedDatabase database, ListableBeanFactory beans) {
        this.database = database;
        this.beans = beans;
    }

    /** Among the {@link PriorityOrdered}, since a post-processor that is made later may need a data source. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public Object getEarlyBeanReference(Object bean, String name) {
        return bean instanceof DataSource source && watchedEarly.add(name) ? watch(source, name) : bean;
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        return bean instanceof DataSource source && !watchedEarly.remove(name) ? watch(source, name) : bean;
    }

    private Object watch(DataSource source, String name) {
        if (WatchedDataSource.isWatched(source)) {
            return source;
        }
        if (HAS_SPRING_JDBC && SpringSources.routes(source)) {
            routing.add(name);
        }
        return database.watch(source);
    }

    @Override
    public void afterSingletonsInstantiated() {
        if (!routing.isEmpty()
                && BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, OnceKeyContributor.class, true, false)
                                .length
                        == 0) {
            Log.warn("Once cannot see how the routing data source " + String.join(", ", routing)
                    + " picks a database, so "
                    + "one tenant may get another's result. If it routes by tenant, declare a OnceKeyContributor and name "
                    + "it in varyBy. A choice by the signed-in user is seen, and needs neither");
        }
    }

    /** A class of its own, so that it is loaded only where Spring JDBC is present. */
    private static final class SpringSources {

        static boolean routes(@Nullable DataSource source) {
            return source instanceof AbstractRoutingDataSource
                    || (source instanceof DelegatingDataSource front && routes(front.getTargetDataSource()));
        }
    }
}

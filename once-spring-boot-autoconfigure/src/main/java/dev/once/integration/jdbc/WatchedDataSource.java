package dev.once.integration.jdbc;

import dev.once.core.support.Types;
import java.lang.reflect.Modifier;
import java.sql.Connection;
import java.util.Set;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopConfigException;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The advice on a data source. The proxy is of the source's own class where that can be extended. */
final class WatchedDataSource implements MethodInterceptor {

    /** Such a source may hand out one connection again and again, with its transaction still open. */
    private static final Set<String> SHARING = Set.of("org.springframework.jdbc.datasource.SmartDataSource");

    private final DataSource target;
    private final Databases databases;
    private final boolean sharesConnection;
    private volatile @Nullable WatchedConnection shared;
    private volatile boolean started;
    private @Nullable DataSource proxy;

    private WatchedDataSource(DataSource target, Databases databases) {
        this.target = target;
        this.databases = databases;
        this.sharesConnection = Types.isAny(target.getClass(), SHARING);
    }

    static boolean isWatched(DataSource source) {
        return source instanceof Advised advised
                && Stream.of(advised.getAdvisors()).anyMatch(each -> each.getAdvice() instanceof WatchedDataSource);
    }

    static DataSource watch(DataSource target, Databases databases, @Nullable ClassLoader loader) {
        WatchedDataSource advice = new WatchedDataSource(target, databases);
        DataSource proxy;
        try {
            proxy = advice.newProxy(canExtend(ClassUtils.getUserClass(target)), loader);
        } catch (AopConfigException | IllegalAccessError e) {
            proxy = advice.newProxy(false, loader);
        }
        advice.proxy = proxy;
        advice.copyFields();

        return proxy;
    }

    /** A subclass of a pool that returns its own class of connection, as Druid does, could not return a stand-in. */
    private static boolean canExtend(Class<?> type) {
        return !Modifier.isFinal(type.getModifiers())
                && Stream.of(type.getMethods())
                        .noneMatch(each -> each.getName().equals("getConnection")
                                && (Modifier.isFinal(each.getModifiers()) || each.getReturnType() != Connection.class));
    }

    private DataSource newProxy(boolean ofClass, @Nullable ClassLoader loader) {
        ProxyFactory factory = new ProxyFactory(target);
        factory.setProxyTargetClass(ofClass);
        factory.addAdvice(this);
        factory.setFrozen(true);
        return (DataSource) factory.getProxy(loader);
    }

    /** A proxy's own fields are empty. But Boot's meters read Hikari's pool from a field, and so does any final method. */
    private void copyFields() {
        Class<?> type = ClassUtils.getUserClass(target);
        if (type.isInstance(proxy)) {
            ReflectionUtils.doWithFields(
                    type,
                    field -> field.set(proxy, field.get(target)),
                    field -> !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible());
        }
    }

    @Override
    public @Nullable Object invoke(MethodInvocation call) throws Throwable {
        if (call.getMethod().getName().equals("getConnection")
                && call.getMethod().getReturnType() == Connection.class) {
            return connect(call);
        }
        // A pool knows only its own connections, as in Hikari's evictConnection.
        @Nullable Object[] arguments = call.getArguments();
        for (int i = 0; i < arguments.length; i++) {
            WatchedConnection watched = Proxies.handlerOf(arguments[i], WatchedConnection.class);
            arguments[i] = watched != null ? watched.target() : arguments[i];
        }
        return call.proceed();
    }

    private @Nullable Connection connect(MethodInvocation call) throws Throwable {
        UserReads.Listener user = databases.userReads().listen();
        Connection connection;
        try {
            connection = (Connection) call.proceed();
        } finally {
            user.stop();
        }
        if (!started) {
            // A pool starts with its first connection.
            copyFields();
            started = true;
        }
        if (connection == null) {
            return null;
        }
        WatchedConnection watched = shared;
        if (watched == null || !watched.standsFor(connection)) {
            watched = new WatchedConnection(connection, new Session(connection, this, databases));
            if (sharesConnection) {
                shared = watched;
            }
        }
        watched.session().noteUser(user.heard());
        return watched.proxy();
    }
}

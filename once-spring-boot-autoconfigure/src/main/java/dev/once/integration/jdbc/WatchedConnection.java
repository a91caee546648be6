package dev.once.integration.jdbc;

import dev.once.core.support.Types;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a connection, and tells its {@link Session} how transactions end.
 *
 * <p>Sources may stand in front of one another, and a lazy one does not know its target before the first statement. So each
 * has a stand-in, but only the innermost watches statements. The outer ones pass on whether they read the user.
 */
final class WatchedConnection implements InvocationHandler {

    private static final String SPRINGS_PROXY = "org.springframework.jdbc.datasource.ConnectionProxy";

    private static final ClassValue<Boolean> MAY_BE_LAZY = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return Types.isAny(type, Set.of(SPRINGS_PROXY));
        }
    };

    private final Connection target;
    private final Session session;
    private final Connection proxy;

    /** Whether the next call may be the one that gets the real connection. */
    private boolean mayConnect;

    WatchedConnection(Connection target, Session session) {
        this.target = target;
        this.session = session;
        this.mayConnect = MAY_BE_LAZY.get(target.getClass());
        this.proxy = Proxies.of(Connection.class, target, this);
    }

    Connection target() {
        return target;
    }

    Connection proxy() {
        return proxy;
    }

    Session session() {
        return session;
    }

    @SuppressWarnings("ReferenceEquality") // Some wrappers are equal to what they wrap.
    boolean standsFor(Connection connection) {
        return target == connection;
    }

    @Override
    public @Nullable Object invoke(Object self, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        return switch (method.getName()) {
            case "createStatement", "prepareStatement", "prepareCall" -> statement(method, arguments);
            case "commit", "rollback" -> settle(method, arguments, arguments == null);
            case "setAutoCommit" ->
                settle(
                        method,
                        arguments,
                        Boolean.TRUE.equals(Proxies.first(arguments))
                                && session.transaction().endsOnAutoCommit());
            // Some databases commit here. A closed connection's transaction may still go on, under JTA.
            case "setTransactionIsolation", "abort" -> settle(method, arguments, false);
            case "close" -> {
                session.planner().beforeClose();
                yield settle(method, arguments, false);
            }
            case "getMetaData" -> metaData((DatabaseMetaData) call(method, arguments));
            case "isWrapperFor" ->
                Proxies.first(arguments) == WatchedConnection.class || Objects.equals(call(method, arguments), true);
            case "unwrap" -> Proxies.first(arguments) == WatchedConnection.class ? this : escape(method, arguments);
            default -> Proxies.isVendors(method) ? vendors(method, arguments) : call(method, arguments);
        };
    }

    private @Nullable Object call(Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        if (!mayConnect) {
            return Proxies.call(proxy, target, method, arguments);
        }
        UserReads.Listener user = session.databases().userReads().listen();
        try {
            return Proxies.call(proxy, target, method, arguments);
        } finally {
            user.stop();
            session.noteUser(user.heard());
        }
    }

    private @Nullable Object statement(Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        Statement statement;
        try {
            statement = (Statement) call(method, arguments);
        } catch (SQLException e) {
            session.couldNotPrepare();
            throw e;
        }
        mayConnect = false;
        if (statement == null) {
            return null;
        }
        WatchedStatement inner = Proxies.handlerBehind(statement, WatchedStatement.class);
        if (inner != null) {
            session.delegateTo(inner.session());
            inner.handOutAs(proxy);
            return statement;
        }
        String sql = Proxies.first(arguments) instanceof String text ? text : null;
        // The concurrency follows the type of result set, after the SQL if there is any.
        int concurrency = sql == null ? 1 : 2;
        boolean updatable = arguments != null
                && arguments.length > concurrency
                && Objects.equals(arguments[concurrency], ResultSet.CONCUR_UPDATABLE);
        return new WatchedStatement(statement, proxy, session, sql, updatable).proxy();
    }

    /** Calls a method that may commit or undo writes. Only if it {@code ends} the transaction and succeeds are they forgotten. */
    private @Nullable Object settle(Method method, @Nullable Object @Nullable [] arguments, boolean ends)
            throws Throwable {
        boolean ended = false;
        try {
            Object result = call(method, arguments);
            ended = ends;
            return result;
        } finally {
            session.settle(ended);
        }
    }

    private @Nullable Object vendors(Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        if (!method.getDeclaringClass().getName().equals(SPRINGS_PROXY)) {
            return escape(method, arguments);
        }
        Object behind = call(method, arguments);
        return behind instanceof Connection connection && Proxies.handlerOf(behind, WatchedConnection.class) == null
                ? new WatchedConnection(connection, session).proxy()
                : behind;
    }

    /** The caller gets the driver's own object, since it may cast that to a class. */
    private @Nullable Object escape(Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        Object result = call(method, arguments);
        session.escape();
        return result;
    }

    private @Nullable DatabaseMetaData metaData(@Nullable DatabaseMetaData original) {
        return original == null
                ? null
                : Proxies.of(
                        DatabaseMetaData.class,
                        original,
                        (self, method, arguments) -> method.getName().equals("getConnection")
                                ? proxy
                                : Proxies.call(self, original, method, arguments));
    }
}

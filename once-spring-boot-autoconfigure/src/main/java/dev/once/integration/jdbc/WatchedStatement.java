package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stands in for a plain, prepared or callable statement, and tells its {@link Session} what each execution does. */
final class WatchedStatement implements InvocationHandler {

    private static final Set<String> ROW_WRITES = Set.of("updateRow", "insertRow", "deleteRow");

    private final Statement target;
    private final Session session;
    private final @Nullable String prepared;
    private final boolean updatable;
    private final Statement proxy;
    private final Parameters parameters = new Parameters();
    private Connection connection;
    private @Nullable Execution batch;

    /** The rows of the last execution, if they are to be counted. */
    private @Nullable RowCheck rows;

    /** The last execution, if the database may still be at its writes while the caller reads its results. */
    private @Nullable Execution streaming;

    WatchedStatement(
            Statement target, Connection connection, Session session, @Nullable String prepared, boolean updatable) {
        this.target = target;
        this.connection = connection;
        this.session = session;
        this.prepared = prepared;
        this.updatable = updatable;
        this.proxy = Proxies.of(Statement.class, target, this);
    }

    Statement proxy() {
        return proxy;
    }

    Session session() {
        return session;
    }

    /** Names the connection that the caller made it with, where that stands in front of its own. */
    void handOutAs(Connection outer) {
        connection = outer;
    }

    @Override
    public @Nullable Object invoke(Object self, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        Object first = Proxies.first(arguments);
        switch (method.getName()) {
            case "execute", "executeQuery", "executeUpdate", "executeLargeUpdate" -> {
                return execute(plan(new Execution(session), first), method, arguments);
            }
            case "executeBatch", "executeLargeBatch" -> {
                return executeBatch(method);
            }
            case "close" -> {
                try {
                    return call(method, arguments);
                } finally {
                    endResults();
                }
            }
            case "isWrapperFor" -> {
                return first == WatchedStatement.class || Objects.equals(call(method, arguments), true);
            }
            case "unwrap" -> {
                if (first == WatchedStatement.class) {
                    return this;
                }
            }
            default -> {}
        }
        return after(method, arguments, call(method, arguments));
    }

    private @Nullable Object after(Method method, @Nullable Object @Nullable [] arguments, @Nullable Object result) {
        String name = method.getName();
        switch (name) {
            case "getConnection" -> {
                return connection;
            }
            case "getResultSet" -> {
                return result instanceof ResultSet results ? watch(results) : null;
            }
            case "addBatch" -> batch = plan(batch != null ? batch : new Execution(session), Proxies.first(arguments));
            case "clearBatch" -> batch = null;
            case "unwrap" -> session.escape();
            default -> {
                if (arguments != null
                        && arguments.length > 1
                        && arguments[0] instanceof Integer index
                        && name.startsWith("set")) {
                    parameters.set(name, index, arguments);
                } else if (Proxies.isVendors(method)) {
                    session.escape();
                }
            }
        }
        return result;
    }

    private Execution plan(Execution execution, @Nullable Object text) {
        if (text instanceof String sql) {
            execution.add(sql, new Parameters());
        } else if (prepared != null) {
            execution.add(prepared, parameters);
        }
        return execution;
    }

    /** Some drivers keep a batch that has failed, so then it is kept here too. */
    private @Nullable Object executeBatch(Method method) throws Throwable {
        Object counts = batch == null ? call(method, null) : execute(batch, method, null);
        batch = null;
        return counts;
    }

    /** A statement that fails may have written all the same. */
    private @Nullable Object execute(Execution execution, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        endResults();
        rows = execution.begin();
        Object result;
        try {
            result = call(method, arguments);
        } catch (Throwable failure) {
            execution.end(false);
            endResults();
            throw failure;
        }
        execution.end(true);
        if (execution.writes() && (result instanceof ResultSet || Boolean.TRUE.equals(result))) {
            streaming = execution;
        }
        return result instanceof ResultSet results ? watch(results) : result;
    }

    private void endResults() {
        if (rows != null) {
            rows.finish();
            rows = null;
        }
        if (streaming != null) {
            streaming.repeat();
            streaming = null;
        }
    }

    /** Outside a run, most result sets need no stand-in and cost nothing. Inside one, a mapper may get its connection from them. */
    private ResultSet watch(ResultSet results) {
        RowCheck check = rows;
        if (check == null && !updatable && Dependencies.current() == null) {
            return results;
        }
        return Proxies.of(ResultSet.class, results, (self, method, arguments) -> {
            String name = method.getName();
            Object result = null;
            try {
                result = Proxies.call(self, results, method, arguments);
                return name.equals("getStatement") ? proxy : result;
            } finally {
                if (check != null) {
                    check.heard(name, result, results);
                }
                if (updatable && ROW_WRITES.contains(name)) {
                    session.transaction().writeAnything();
                }
            }
        });
    }

    private @Nullable Object call(Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        return Proxies.call(proxy, target, method, arguments);
    }
}

package example.database;

import dev.once.Once;
import dev.once.OnceScope;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Cached methods that run whichever SQL a test gives them. */
public class Queries {

    /** What a query found, and the number of the run that found it. */
    public record Answer(String rows, int run) {}

    private final AtomicInteger runs = new AtomicInteger();
    private final JdbcClient jdbc;

    Queries(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    @Once
    public Answer query(String sql, List<?> values) {
        return run(sql, values);
    }

    /** A cached method with any body. The name is its key. */
    @Once(key = "#name")
    public Answer of(String name, Callable<?> body) throws Exception {
        return new Answer(String.valueOf(body.call()), runs.incrementAndGet());
    }

    @Once(ignoreTables = "Sale")
    public Answer ignoringSales(String sql) {
        return run(sql, List.of());
    }

    @Once(key = "#name", ignoreTables = "product")
    public Object ignoringProducts(String name, Supplier<?> body) {
        return body.get();
    }

    @Once(key = "#name", standalone = true)
    public Object standaloneOf(String name, Supplier<?> body) {
        return body.get();
    }

    @Once(varyBy = "principal")
    public Answer perUser(String sql) {
        return run(sql, List.of());
    }

    @Once(standalone = true)
    public Answer standalone(String sql) {
        return run(sql, List.of());
    }

    @Once(scope = OnceScope.TRANSACTION)
    public Answer inTransaction(String sql) {
        return run(sql, List.of());
    }

    @Once(scope = OnceScope.REQUEST)
    public Answer inRequest(String sql) {
        return run(sql, List.of());
    }

    @Once(transactional = false)
    public Answer notTransactional(String sql) {
        return run(sql, List.of());
    }

    private Answer run(String sql, List<?> values) {
        return new Answer(rows(jdbc, sql, values), runs.incrementAndGet());
    }

    static String rows(JdbcClient jdbc, String sql, List<?> values) {
        return jdbc.sql(sql).params(values).query().listOfRows().stream()
                .map(row -> row.values().stream().map(String::valueOf).collect(Collectors.joining(" ")))
                .sorted()
                .collect(Collectors.joining(", "));
    }
}

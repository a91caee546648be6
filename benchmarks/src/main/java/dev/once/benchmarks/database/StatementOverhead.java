package dev.once.benchmarks.database;

import com.zaxxer.hikari.HikariDataSource;
import dev.once.benchmarks.report.Row;
import java.time.Duration;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A statement outside any run, through the watched pool and through the same pool bare. So both use one connection. */
record StatementOverhead(String word, String text, Statement statement) implements DatabaseRow {
    static final List<StatementOverhead> ALL = List.of(
            new StatementOverhead("select", "a read by key, outside any cached method", StatementOverhead::select),
            new StatementOverhead(
                    "update", "a write by key, to a table that no result has read", StatementOverhead::updateStock),
            new StatementOverhead(
                    "update-other",
                    "a write by key, beside rows that results have read",
                    StatementOverhead::updateProduct));

    /** The products below this are read and written. Results are made from the others. */
    private static final int USED = Application.PRODUCTS / 2;

    private static final Duration TURN = Duration.ofMillis(2);

    /** Sends a statement about one row, and tells whether its answer is right. */
    private interface Statement {
        boolean send(JdbcClient jdbc, int id, Application application);
    }

    private static boolean select(JdbcClient jdbc, int id, Application application) {
        return jdbc.sql("select cents from product where id = ?")
                        .param((long) id)
                        .query((row, number) -> row.getInt(1))
                        .single()
                == application.cents[id];
    }

    private static boolean updateStock(JdbcClient jdbc, int id, Application application) {
        return jdbc.sql("update stock set amount = amount + 1 where id = ?")
                        .param((long) id)
                        .update()
                == 1;
    }

    private static boolean updateProduct(JdbcClient jdbc, int id, Application application) {
        return jdbc.sql("update product set cents = ? where id = ?")
                        .params(++application.cents[id], (long) id)
                        .update()
                == 1;
    }

    @Override
    public Row measure(Application once, Application peers, Duration span) {
        DataSource watched = once.bean(DataSource.class);
        if (watched.getClass() == HikariDataSource.class) {
            throw new IllegalStateException("The pool is not watched");
        }
        IntStream.range(USED, Application.PRODUCTS).forEach(new Client(once, Shop.WithOnce.class)::readPrice);
        Turns.Rates rates = new Turns(span, TURN).measure(side(watched, once), side(once.pool, once));
        return Row.costs(
                text, rates.once().microsEach(), "not watched", rates.peer().microsEach());
    }

    private IntSupplier side(DataSource source, Application application) {
        JdbcClient jdbc = JdbcClient.create(source);
        int[] sent = {0};
        return () -> {
            Client.check(statement.send(jdbc, sent[0]++ % USED, application));
            return 1;
        };
    }
}

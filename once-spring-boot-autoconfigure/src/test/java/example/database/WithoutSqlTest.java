package example.database;

import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.core.spi.DatabaseTables;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Reads that another integration tells of, and what Once says where it cannot follow. */
@ExtendWith(OutputCaptureExtension.class)
class WithoutSqlTest {

    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.H2, Reports.class);

    static class Reports {
        @Autowired
        JdbcClient jdbc;

        @Once
        public String today() {
            return Queries.rows(jdbc, "select current_date from sale", List.of());
        }

        @Once(ttl = "1m")
        public String lately() {
            return Queries.rows(jdbc, "select current_date from sale", List.of());
        }

        @Once(ignoreTables = "sales")
        public String misspelt() {
            return Queries.rows(jdbc, "select * from sale", List.of());
        }

        @Once
        public void lock() {
            Queries.rows(jdbc, "select * from sale for update", List.of());
        }
    }

    @BeforeEach
    void readCatalog() {
        SHOP.write("select * from sale");
    }

    private static DatabaseTables tables() {
        return SHOP.bean(DatabaseTables.class);
    }

    /** The positions of the writes that flush a result which a body made. */
    private static List<Integer> flushing(Runnable body, Shop.Query... writes) throws Exception {
        Callable<Queries.Answer> call = () -> SHOP.queries().of("body", Executors.callable(body));
        List<Integer> found = new ArrayList<>();
        for (int i = 0; i < writes.length; i++) {
            Queries.Answer before = call.call();
            SHOP.write(writes[i].sql(), writes[i].values().toArray());
            if (!call.call().equals(before)) {
                found.add(i);
            }
        }
        return found;
    }

    private static Shop.Query reprice(int id) {
        return query("update product set cents = 1 where id = ?", id);
    }

    @Test
    void runDependsOnRow() throws Exception {
        assertThat(flushing(() -> tables().read("PUBLIC.Product", "\"ID\"", 1L), reprice(2), reprice(1)))
                .containsExactly(1);
    }

    @Test
    void keyOfAnotherKindStandsForTheWholeTable() throws Exception {
        assertThat(flushing(() -> tables().read("product", "id", "1"), reprice(2), query("delete from sale")))
                .containsExactly(0);
    }

    @Test
    void runDependsOnTheTablesOfView() throws Exception {
        assertThat(flushing(() -> tables().read("cheap", "id", 1), reprice(2), query("delete from sale")))
                .containsExactly(0);
    }

    @Test
    void unknownTableStandsForAll() throws Exception {
        assertThat(flushing(() -> tables().read("nowhere", null, null), query("delete from sale")))
                .containsExactly(0);
    }

    @Test
    void columnThatIsNotThePrimaryKeyStandsForTheWholeTable() throws Exception {
        assertThat(flushing(() -> tables().read("product", "sku", "A"), reprice(2), query("delete from sale")))
                .containsExactly(0);
    }

    @Test
    void runDependsOnAllThatConnectionHasRead() throws Exception {
        try (Connection connection = SHOP.source().getConnection()) {
            connection.createStatement().execute("select * from cheap");

            assertThat(flushing(() -> tables().readAllThrough(connection), reprice(2), query("delete from sale")))
                    .containsExactly(0);
        }
    }

    @Test
    void resultWithNoLifetimeThatReadsTheClockDrawsWarning(CapturedOutput log) {
        SHOP.bean(Reports.class).lately();
        SHOP.bean(Reports.class).today();

        assertThat(log).contains("reports.today reads the database's clock").doesNotContain("reports.lately");
    }

    @Test
    void ignoredTableThatDoesNotExistDrawsWarning(CapturedOutput log) {
        SHOP.bean(Reports.class).misspelt();

        assertThat(log).contains("reports.misspelt has a name in ignoreTables", "The nearest is sale");
    }

    @Test
    void lockDrawsOneWarningWithoutSql(CapturedOutput log) {
        SHOP.caches(query("select * from sale for update"));

        assertThat(log.getAll())
                .containsOnlyOnce("queries.query is not cached when it takes a lock")
                .doesNotContain("for update");
    }

    @Test
    void voidMethodStillRunsOnceThoughItLocks() {
        SHOP.bean(Reports.class).lock();

        assertThat(SHOP.cache().count()).isEqualTo(1);
    }
}

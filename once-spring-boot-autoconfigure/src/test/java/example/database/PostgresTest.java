package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;

import example.database.Shop.Query;
import example.support.Users;
import java.io.StringReader;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.postgresql.PGConnection;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

@Tag("server")
@ExtendWith(OutputCaptureExtension.class)
class PostgresTest implements DatabaseContract {

    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.POSTGRESQL);

    @Override
    public Shop shop() {
        return SHOP;
    }

    @Test
    void functionStandsForTheTablesThatItNamesToAnyDepth() {
        SHOP.ddl(
                "create function sold() returns bigint language sql stable begin atomic select count(*) from sale; end",
                "create function sold_twice() returns bigint language plpgsql as $$ begin return 2 * sold(); end $$");

        assertThat(SHOP.flushedBy(query("delete from sale"), query("select sold_twice()")))
                .containsExactly(0);
        assertThat(SHOP.flushedBy(query("delete from country"), query("select sold_twice()")))
                .isEmpty();
    }

    @Test
    void functionThatWritesFlushesFromSelect() {
        SHOP.ddl("create function clear_sales() returns void language sql as 'delete from sale'");

        assertThat(SHOP.flushedBy(query("select clear_sales()"), all("sale"), product(1)))
                .containsExactly(0);
    }

    @Test
    void callableStatementFlushesWhatItsRoutineWrites() {
        SHOP.ddl(
                "create function drop_sale(n int) returns int language sql as 'delete from sale where id = n returning id'");

        assertThat(SHOP.flushedBy(
                        () -> new JdbcTemplate(SHOP.source())
                                .execute("{? = call drop_sale(?)}", (CallableStatement call) -> {
                                    call.registerOutParameter(1, java.sql.Types.INTEGER);
                                    call.setInt(2, 1);
                                    return call.execute();
                                }),
                        all("sale"),
                        product(1)))
                .containsExactly(0);
    }

    @Test
    void routineThatBuildsSqlStandsForAllTables() {
        SHOP.ddl("create procedure wipe(t text) language plpgsql as $$ begin execute 'delete from ' || t; end $$");

        assertThat(SHOP.flushedBy(query("call wipe('sale')"), all("sale"), product(1)))
                .containsExactly(0, 1);
    }

    @Test
    void stableRoutineNeverWrites() {
        SHOP.ddl("""
                create function rows_in(t text) returns int language plpgsql stable as $$
                declare n int; begin execute 'select count(*) from ' || t into n; return n; end $$""");
        Query call = query("select rows_in('sale')");

        assertThat(SHOP.flushedBy(call, product(1))).isEmpty();
        assertThat(SHOP.flushedBy(query("delete from sale"), call)).containsExactly(0);
    }

    @Test
    void routineOfExtensionCountsAsTheDatabasesOwn() {
        SHOP.ddl("create extension pgcrypto");

        assertThat(SHOP.flushedBy(query("select gen_random_bytes(1)"), product(1)))
                .isEmpty();
    }

    @Test
    void triggerFlushesWhatItWrites() {
        SHOP.ddl(
                "create table till (id int)",
                "create function sell() returns trigger language plpgsql as $$ begin insert into sale values (9, 1); return new; end $$",
                "create trigger sell after insert on till for each row execute function sell()");

        assertThat(SHOP.flushedBy(query("insert into till values (1)"), all("sale"), product(1)))
                .containsExactly(0);
        assertThat(SHOP.flushedBy(query("delete from till"), all("sale"))).isEmpty();
    }

    @Test
    void triggerThatStampsItsOwnRowFlushesNothingMore() {
        SHOP.ddl(
                "create table note (id int primary key, changed timestamp)",
                "insert into note values (1), (2)",
                """
                create function stamp() returns trigger language plpgsql as $$
                begin if new is not distinct from old then new.changed := now(); end if; return new; end $$""",
                "create trigger stamp before update on note for each row execute function stamp()");
        String sql = "select * from note where id = ?";

        assertThat(SHOP.flushedBy(
                        query("update note set changed = null where id = ?", 1),
                        query(sql, 1),
                        query(sql, 2),
                        product(1)))
                .containsExactly(0);
    }

    @Test
    void defaultThatWritesIsLikeTrigger() {
        SHOP.ddl(
                "create function next_price() returns int language sql as 'update product set cents = cents + 1 where id = 1 returning cents'",
                "create table quote (id int, cents int default next_price())");

        assertThat(SHOP.flushedBy(query("insert into quote (id) values (1)"), product(1), all("sale")))
                .containsExactly(0);
    }

    @Test
    void ruleFlushesWhatItWrites() {
        SHOP.ddl(
                "create table inbox (id int)",
                "create rule sells as on insert to inbox do instead insert into country values (new.id, 'New')");

        assertThat(SHOP.flushedBy(query("insert into inbox values (7)"), all("country"), product(1)))
                .containsExactly(0);
    }

    @Test
    void tableStandsForThoseThatItsPolicyNames() {
        SHOP.ddl(
                "create table secret (id int primary key)",
                "insert into secret values (1)",
                "alter table secret enable row level security",
                "create policy sold on secret using (exists (select from sale))");

        assertThat(SHOP.flushedBy(query("delete from sale"), query("select * from secret where id = ?", 1)))
                .containsExactly(0);
    }

    @Test
    void policyThatReadsASettingKeepsAMethodThatVariesByNothingFromBeingCached(CapturedOutput log) {
        SHOP.ddl(
                "create table ledger (tenant text)",
                "alter table ledger enable row level security",
                "create policy own on ledger using (tenant = current_setting('app.tenant', true))");

        try (var app = SHOP.start(Map.of())) {
            Queries queries = app.getBean(Queries.class);
            assertThat(queries.query("select * from ledger", List.of()))
                    .isNotEqualTo(queries.query("select * from ledger", List.of()));
        }
        assertThat(log.getAll()).containsOnlyOnce("reads a variable or the role of its connection");
        assertThat(Users.as(
                        "ann",
                        () -> SHOP.queries()
                                .perUser("select * from ledger")
                                .equals(SHOP.queries().perUser("select * from ledger"))))
                .isTrue();
    }

    @Test
    void partitionAndParentStandForEachOther() {
        SHOP.ddl(
                "create table event (id int primary key, n int) partition by range (id)",
                "create table event_low partition of event for values from (0) to (10)",
                "insert into event values (1, 0), (2, 0)");
        Query[] reads = {
            query("select * from event where id = ?", 1),
            query("select * from event_low where id = ?", 1),
            query("select * from event where id = ?", 2)
        };

        assertThat(SHOP.flushedBy(query("update event set n = 1 where id = ?", 1), reads))
                .containsExactly(0, 1);
        assertThat(SHOP.flushedBy(query("update event_low set n = 2 where id = ?", 1), reads))
                .containsExactly(0, 1, 2);
    }

    @Test
    void primaryKeyOfTableWithHeirsNamesNoRow() {
        SHOP.ddl(
                "create table city (id int primary key)",
                "create table capital () inherits (city)",
                "insert into city values (1)");

        assertThat(SHOP.flushedBy(query("insert into city values (2)"), query("select * from city where id = ?", 1)))
                .containsExactly(0);
    }

    @Test
    void partialOrExpressionIndexNamesNoRow() {
        SHOP.ddl(
                "create table login (id int primary key, mail text, nick text, active boolean)",
                "create unique index on login (mail) where active",
                "create unique index on login ((nick || id))",
                "insert into login values (1, 'm', 'n', true)");

        assertThat(SHOP.flushedBy(
                        query("insert into login values (2, 'm', 'n', false)"),
                        query("select * from login where mail = ?", "m"),
                        query("select * from login where nick = ?", "n")))
                .containsExactly(0, 1);
    }

    @Test
    void tablesOfOneNameKeepOnlyTheKeysThatAllHave() {
        SHOP.ddl(
                "create schema a",
                "create schema b",
                "create table a.item (id int primary key)",
                "create table b.item (id int)",
                "insert into b.item values (1)");

        assertThat(SHOP.flushedBy(
                        query("insert into b.item values (1)"), query("select * from b.item where id = ?", 1)))
                .containsExactly(0);
    }

    @Test
    void writeWithinWithQueryFlushes() {
        assertThat(SHOP.flushedBy(
                        query("with gone as (delete from product where id = ? returning id) select * from gone", 2),
                        product(1),
                        product(2)))
                .containsExactly(1);
    }

    @Test
    void writeThroughViewFlushesItsTable() {
        assertThat(SHOP.flushedBy(query("update cheap set cents = 1 where id = ?", 1), product(1), all("sale")))
                .containsExactly(0);
    }

    @Test
    void copyBehindUnwrapFlushesEverythingWithWarning(CapturedOutput log) {
        assertThat(SHOP.flushedBy(
                        () -> {
                            try (Connection connection = SHOP.source().getConnection()) {
                                connection
                                        .unwrap(PGConnection.class)
                                        .getCopyAPI()
                                        .copyIn("copy sale from stdin", new StringReader("5\t1\n"));
                            }
                        },
                        all("sale")))
                .containsExactly(0);
        assertThat(log).contains("PostgresTest.lambda$copyBehindUnwrap");
    }

    @Test
    void uncommittedDdlReachesNobodyElsesCatalog() {
        SHOP.ddl("create table draft (id int)", "insert into draft values (1)");
        SHOP.transaction().executeWithoutResult(status -> {
            SHOP.ddl("alter table draft add primary key (id)");
            SHOP.ask(query("select * from draft where id = ?", 1));
            assertThat(SHOP.askElsewhere(product(1)).rows()).isEqualTo("10");
            status.setRollbackOnly();
        });

        assertThat(SHOP.flushedBy(query("insert into draft values (1)"), query("select * from draft where id = ?", 1)))
                .containsExactly(0);
    }

    @Test
    void oldSnapshotDoesNotSupplyTheCatalog() {
        SHOP.ddl("create view report as select id from maker");
        TransactionTemplate old = SHOP.transaction();
        old.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);
        old.executeWithoutResult(status -> {
            SHOP.ask(product(1));
            CompletableFuture.runAsync(() -> SHOP.ddl("create rule r as on delete to country do also delete from sale"))
                    .join();
            SHOP.ask(product(2));
        });

        assertThat(SHOP.flushedBy(query("delete from country"), all("sale"))).containsExactly(0);
        SHOP.ddl("drop rule r on country");
    }

    @Test
    void readingTheCatalogLeavesTheTransactionAsItWas() {
        SHOP.cache().flush();
        SHOP.transaction().executeWithoutResult(status -> {
            SHOP.write("set transaction isolation level serializable");

            assertThat(SHOP.ask(
                                    query(
                                            "select current_setting('lock_timeout'), count(*) from pg_locks where relation = 'product'::regclass"))
                            .rows())
                    .isEqualTo("0 0");
        });
    }

    @Test
    void lockThatBlocksTheCatalogFailsNoStatement() throws SQLException {
        try (ConfigurableApplicationContext other = SHOP.start(Map.of());
                Connection migration = Engine.connect(SHOP.url())) {
            migration.setAutoCommit(false);
            migration.createStatement().execute("lock table product");

            assertThat(other.getBean(Queries.class)
                            .query("select * from sale", List.of())
                            .rows())
                    .isEqualTo("1 1");
        }
    }

    @Test
    void userWhoMayNotReadTheCatalogGetsCoarseFlushesAndOneWarning(CapturedOutput log) {
        Engine.execute(
                SHOP.url(),
                "create user clerk",
                "grant all on sale, country to clerk",
                "revoke select on pg_trigger from public");
        try (ConfigurableApplicationContext clerk = SHOP.start(Map.of("user", "clerk"))) {
            Queries queries = clerk.getBean(Queries.class);
            Queries.Answer first = new TransactionTemplate(clerk.getBean(PlatformTransactionManager.class))
                    .execute(status -> queries.query("select * from sale", List.of()));
            assertThat(queries.query("select * from sale", List.of())).isEqualTo(first);
            clerk.getBean(JdbcClient.class).sql("delete from country").update();

            assertThat(queries.query("select * from sale", List.of())).isNotEqualTo(first);
            assertThat(log.getAll()).containsOnlyOnce("could not read the database's catalog");
        }
    }
}

package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.core.control.TableCatalog;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

@Tag("server")
@ExtendWith(OutputCaptureExtension.class)
class MariaDbTest implements DatabaseContract {

    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.MARIADB);

    @Override
    public Shop shop() {
        return SHOP;
    }

    @Test
    void functionStandsForTheTablesThatItNames() {
        SHOP.ddl("create function sold() returns int reads sql data return (select count(*) from sale)");

        assertThat(SHOP.flushedBy(query("delete from sale"), query("select sold()")))
                .containsExactly(0);
        assertThat(SHOP.flushedBy(query("delete from country"), query("select sold()")))
                .isEmpty();
    }

    @Test
    void callableStatementFlushesWhatItsProcedureWrites() {
        SHOP.ddl("create procedure drop_sale(n int) begin delete from sale where id = n; end");

        assertThat(SHOP.flushedBy(
                        () -> new JdbcTemplate(SHOP.source())
                                .execute("{call drop_sale(?)}", (CallableStatement call) -> {
                                    call.setInt(1, 1);
                                    return call.execute();
                                }),
                        all("sale"),
                        product(1)))
                .containsExactly(0);
    }

    @Test
    void procedureThatBuildsSqlStandsForAllTables() {
        SHOP.ddl("create procedure wipe(t text) execute immediate concat('delete from ', t)");

        assertThat(SHOP.flushedBy(query("call wipe('sale')"), all("sale"), product(1)))
                .containsExactly(0, 1);
    }

    @Test
    void readOfAUserVariableIsNotCached() {
        assertThat(SHOP.caches(query("select id from sale where product = @tenant")))
                .isFalse();
        assertThat(SHOP.caches(query("select @@version"))).isTrue();
    }

    @Test
    void triggerFlushesWhatItWrites() {
        SHOP.ddl(
                "create table till (id int)",
                "create trigger sell after insert on till for each row insert into sale values (9, 1)");

        assertThat(SHOP.flushedBy(query("insert into till values (1)"), all("sale"), product(1)))
                .containsExactly(0);
    }

    @Test
    void triggerThatStampsItsOwnRowFlushesNothingMore() {
        SHOP.ddl(
                "create table note (id int primary key, edits int)",
                "insert into note values (1, 0), (2, 0)",
                "create trigger stamp before update on note for each row set new.edits = old.edits + 1");
        String sql = "select * from note where id = ?";

        assertThat(SHOP.flushedBy(
                        query("update note set edits = 0 where id = ?", 1), query(sql, 1), query(sql, 2), product(1)))
                .containsExactly(0);
    }

    @Test
    void writeOfSeveralTablesFlushesThemAll() {
        assertThat(SHOP.flushedBy(
                        query("update sale s join product p on p.id = s.product set p.cents = 0 where s.id = ?", 1),
                        product(1),
                        all("country")))
                .containsExactly(0);
    }

    @Test
    void replaceCascadesAsDeleteDoes() {
        assertThat(SHOP.flushedBy(query("replace into maker values (1, 'New', 'AC')"), product(1), all("sale")))
                .containsExactly(0);
    }

    @Test
    void numberIsNoKeyOfTextColumn() {
        SHOP.write("insert into country values ('7', 'Seven')");

        assertThat(SHOP.flushedBy(
                        query("insert into country values ('07', 'Also')"),
                        query("select name from country where code = ?", 7)))
                .containsExactly(0);
    }

    @Test
    void commentThatTheServerRunsCounts() {
        assertThat(SHOP.flushedBy(query("delete from sale"), query("select count(*) from maker /*!50000 , sale */")))
                .containsExactly(0);
    }

    @Test
    void autoCommitThatSqlTurnsOffIsFollowed() throws SQLException {
        try (Connection connection = SHOP.source().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("set autocommit = 0");
            statement.execute("delete from sale");
            SHOP.ask(all("sale"));
            statement.execute("set autocommit = 1");

            assertThat(SHOP.ask(all("sale")).rows()).isEmpty();
        }
    }

    @Test
    void catalogDoesNotComeBetweenStatementAndItsRowCount() {
        SHOP.transaction().executeWithoutResult(status -> {
            SHOP.write("update product set cents = 0");
            SHOP.cache().flush();

            assertThat(SHOP.jdbc()
                            .sql("select row_count()")
                            .query(Integer.class)
                            .single())
                    .isEqualTo(3);
        });
    }

    @Test
    void whatTheUserMayNotSeeStandsForAllTables(CapturedOutput log) {
        SHOP.ddl(
                "create table drawer (id int)",
                "create trigger hidden after insert on drawer for each row delete from sale",
                "create user clerk@localhost",
                "grant select, insert on drawer to clerk@localhost",
                "grant select, delete on maker to clerk@localhost",
                "grant select on sale to clerk@localhost",
                "grant select on review to clerk@localhost",
                "grant select on cheap to clerk@localhost");
        try (ConfigurableApplicationContext clerk = SHOP.start(Map.of("user", "clerk"))) {
            Function<String, String> rows = table -> clerk.getBean(Queries.class)
                    .query("select * from " + table, List.of())
                    .rows();
            Stream.of("cheap", "review").forEach(rows::apply);
            clerk.getBean(JdbcClient.class)
                    .sql("delete from maker where id = 1")
                    .update();
            assertThat(Stream.of("cheap", "review", "sale").map(rows)).containsExactly("", "1 null 5, 2 3 4", "1 1");
            clerk.getBean(JdbcClient.class).sql("insert into drawer values (1)").update();

            assertThat(rows.apply("sale")).isEmpty();
            assertThat(log).contains("cannot tell which tables these use", "view cheap");
        }
    }

    @Test
    void sourceOfAnotherUserAtTheSameUrlHasItsOwnCatalog() {
        SHOP.ddl(
                "create table counter (id int)",
                "create trigger counted after insert on counter for each row delete from sale",
                "create user reporter@localhost",
                "grant select on sale to reporter@localhost",
                "grant select on counter to reporter@localhost");
        try (ConfigurableApplicationContext app = SHOP.start(Map.of(), Reports.class)) {
            JdbcClient.create(app.getBean("reporting", DataSource.class))
                    .sql("select * from sale")
                    .query()
                    .listOfRows();
            Queries.Answer country = app.getBean(Queries.class).query("select * from country", List.of());
            app.getBean(Queries.class).query("select * from sale", List.of());

            app.getBean(JdbcClient.class).sql("insert into counter values (1)").update();

            assertThat(app.getBean(Queries.class)
                            .query("select * from sale", List.of())
                            .rows())
                    .isEmpty();
            assertThat(app.getBean(Queries.class).query("select * from country", List.of()))
                    .isEqualTo(country);
        }
    }

    static class Reports {
        @Bean(defaultCandidate = false)
        DataSource reporting() {
            return new DriverManagerDataSource(SHOP.url(), "reporter", "");
        }
    }

    @Test
    void nodeThatOnlyWritesInTransactionsReadsTheCatalogAfterOne() {
        try (ConfigurableApplicationContext writer = SHOP.start(Map.of())) {
            TableCatalog catalog = writer.getBean(TableCatalog.class);
            new TransactionTemplate(writer.getBean(PlatformTransactionManager.class)).executeWithoutResult(status -> {
                writer.getBean(JdbcClient.class).sql("delete from sale").update();
                assertThat(catalog.names())
                        .as("what would have taken the snapshot early")
                        .isEmpty();
            });

            assertThat(catalog.names()).contains("sale");
        }
    }
}

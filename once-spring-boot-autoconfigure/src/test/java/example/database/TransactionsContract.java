package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** What a transaction sees, and what others see of it. */
interface TransactionsContract {

    String REPRICE = "update product set cents = 11 where id = 1";

    Shop shop();

    @Test
    default void transactionSeesItsOwnWrite() {
        shop().transaction().executeWithoutResult(status -> {
            shop().write(REPRICE);
            assertThat(shop().askElsewhere(product(1)).rows()).isEqualTo("10");

            assertThat(shop().ask(product(1)).rows()).isEqualTo("11");
        });
    }

    @Test
    default void transactionSeesItsOwnWriteThatOnceCannotPlace() {
        shop().transaction().executeWithoutResult(status -> {
            shop().write(REPRICE + " /*" + " ".repeat(1 << 20) + "*/");
            assertThat(shop().askElsewhere(product(1)).rows()).isEqualTo("10");

            assertThat(shop().ask(product(1)).rows()).isEqualTo("11");
        });
    }

    @Test
    default void transactionStillHitsWhatItHasNotWritten() {
        Queries.Answer sales = shop().ask(all("sale"));

        shop().transaction().executeWithoutResult(status -> {
            shop().write(REPRICE);
            assertThat(shop().ask(all("sale"))).isEqualTo(sales);
        });
    }

    @Test
    default void othersDoNotSeeAnUncommittedWrite() {
        shop().transaction().executeWithoutResult(status -> {
            shop().write(REPRICE);
            shop().ask(product(1));

            assertThat(shop().askElsewhere(product(1)).rows()).isEqualTo("10");
        });
    }

    @Test
    default void commitFlushesWhatOthersCachedMeanwhile() {
        shop().transaction().executeWithoutResult(status -> {
            shop().write(REPRICE);
            shop().askElsewhere(product(1));
        });

        assertThat(shop().ask(product(1)).rows()).isEqualTo("11");
    }

    @Test
    default void commitSparesOtherRows() {
        assertThat(shop().flushedBy(
                                () -> shop().transaction()
                                        .executeWithoutResult(status ->
                                                shop().write("update product set cents = 11 where id = ?", 1)),
                                product(1),
                                product(2)))
                .containsExactly(0);
    }

    @Test
    default void rollbackLeavesNothingOfItsWrites() {
        shop().transaction().executeWithoutResult(status -> {
            shop().write(REPRICE);
            shop().ask(product(1));
            status.setRollbackOnly();
        });

        assertThat(shop().ask(product(1)).rows()).isEqualTo("10");
    }

    @Test
    default void rollbackToSavepointOfTheConnectionTakesItsResults() {
        shop().transaction()
                .executeWithoutResult(status -> new JdbcTemplate(shop().source()).execute((Connection connection) -> {
                    Savepoint savepoint = connection.setSavepoint();
                    shop().write(REPRICE);
                    shop().ask(product(1));
                    connection.rollback(savepoint);

                    return assertThat(shop().ask(product(1)).rows()).isEqualTo("10");
                }));
    }

    @Test
    default void rollbackToSavepointInSqlTakesItsResults() {
        shop().transaction().executeWithoutResult(status -> {
            shop().ddl("savepoint here", REPRICE);
            shop().ask(product(1));
            shop().write("rollback to savepoint here");

            assertThat(shop().ask(product(1)).rows()).isEqualTo("10");
        });
    }

    @Test
    default void resultOfReadOnlyTransactionIsShared() {
        TransactionTemplate reading = shop().transaction();
        reading.setReadOnly(true);

        Queries.Answer second = reading.execute(status -> {
            Queries.rows(shop().jdbc(), "select * from sale", List.of());
            return shop().ask(product(1));
        });

        assertThat(shop().ask(product(1))).isEqualTo(second);
    }

    @Test
    default void oldSnapshotIsNotShared() {
        TransactionTemplate reading = shop().transaction();
        reading.setReadOnly(true);
        reading.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);

        reading.executeWithoutResult(status -> {
            Queries.rows(shop().jdbc(), "select * from product", List.of());
            CompletableFuture.runAsync(() -> shop().write(REPRICE), task -> new Thread(task).start())
                    .join();
            assertThat(shop().ask(product(1)).rows()).isEqualTo("10");
        });

        assertThat(shop().ask(product(1)).rows()).isEqualTo("11");
    }

    @Test
    default void resultOfTransactionScopeFollowsItsTables() {
        shop().transaction().executeWithoutResult(status -> {
            Queries.Answer first = shop().queries().inTransaction("select * from sale");
            assertThat(shop().queries().inTransaction("select * from sale")).isEqualTo(first);
            shop().write("delete from sale");

            assertThat(shop().queries().inTransaction("select * from sale").rows())
                    .isEmpty();
        });
    }

    @Test
    default void methodThatIsNotTransactionalSharesNoUncommittedRow() {
        shop().transaction().executeWithoutResult(status -> {
            shop().write("delete from sale");
            shop().queries().notTransactional("select * from sale");

            assertThat(shop().cache().count()).isZero();
        });
    }

    @Test
    default void everyWayToCommitFlushesAgain() throws SQLException {
        List<ConnectionCallback<?>> commits = List.of(
                connection -> {
                    connection.commit();
                    return null;
                },
                connection -> {
                    connection.setAutoCommit(true);
                    return null;
                },
                connection -> connection.createStatement().execute("commit"));
        int cents = 100;
        for (ConnectionCallback<?> commit : commits) {
            try (Connection connection = shop().source().getConnection()) {
                connection.setAutoCommit(false);
                connection.createStatement().execute("update product set cents = " + ++cents);
                shop().ask(product(1));
                commit.doInConnection(connection);

                assertThat(shop().ask(product(1)).rows()).isEqualTo(String.valueOf(cents));
            }
        }
    }

    @Test
    default void transactionThatSqlBeginsFlushesAgainAtItsEnd() throws SQLException {
        try (Connection connection = shop().source().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("begin");
            statement.execute(REPRICE);
            assertThat(shop().ask(product(1)).rows()).isEqualTo("10");
            statement.execute("commit");

            assertThat(shop().ask(product(1)).rows()).isEqualTo("11");
        }
    }

    @Test
    default void runInUnmanagedTransactionThatHasWrittenIsNotCached() throws Exception {
        try (Connection connection = shop().source().getConnection()) {
            connection.setAutoCommit(false);
            connection.createStatement().execute(REPRICE);

            assertThat(shop().queries()
                            .of("price", () -> priceThrough(connection))
                            .rows())
                    .isEqualTo("11");
            assertThat(shop().cache().count()).isZero();
        }
    }

    @Test
    default void runInUnmanagedTransactionThatBeganBeforeItIsNotCached() throws Exception {
        try (Connection connection = shop().source().getConnection()) {
            connection.setAutoCommit(false);
            priceThrough(connection);
            shop().queries().of("price", () -> priceThrough(connection));

            assertThat(shop().cache().count()).isZero();
        }
    }

    @Test
    default void runWithUnmanagedTransactionOfItsOwnIsCached() throws Exception {
        shop().queries().of("price", () -> {
            try (Connection connection = shop().source().getConnection()) {
                connection.setAutoCommit(false);
                return priceThrough(connection) + priceThrough(connection);
            }
        });

        assertThat(shop().cache().count()).isEqualTo(1);
    }

    @Test
    default void poolOfOneConnectionServesTheCatalogToo() {
        try (ConfigurableApplicationContext small = shop().start(Map.of("connections", 1))) {
            Queries queries = small.getBean(Queries.class);
            Queries.Answer first = new TransactionTemplate(small.getBean(PlatformTransactionManager.class))
                    .execute(status -> queries.query(product(1).sql(), List.of(1)));
            small.getBean(JdbcClient.class)
                    .sql("update product set cents = 1 where id = ?")
                    .param(2)
                    .update();

            assertThat(queries.query(product(1).sql(), List.of(1))).isEqualTo(first);
        }
    }

    private static String priceThrough(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery("select cents from product where id = 1")) {
            rows.next();
            return rows.getString(1);
        }
    }
}

package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;

/** The ways in which JDBC can send a statement. */
interface JdbcContract {

    Shop shop();

    @Test
    default void preparedBatchFlushesTheRowOfEachEntry() {
        assertThat(shop().flushedBy(
                                () -> new JdbcTemplate(shop().source())
                                        .batchUpdate(
                                                "update product set cents = 1 where id = ?",
                                                List.of(new Object[] {1}, new Object[] {3})),
                                product(1),
                                product(2),
                                product(3)))
                .containsExactly(0, 2);
    }

    @Test
    default void batchOfManyRowsFlushesAllRows() {
        List<Object[]> keys =
                IntStream.range(10, 1_200).mapToObj(id -> new Object[] {id}).toList();

        assertThat(shop().flushedBy(
                                () -> new JdbcTemplate(shop().source())
                                        .batchUpdate("delete from product where id = ?", keys),
                                product(1)))
                .containsExactly(0);
    }

    @Test
    default void plainBatchFlushesTheTableOfEachEntry() {
        assertThat(shop().flushedBy(
                                () -> new JdbcTemplate(shop().source())
                                        .batchUpdate("delete from sale", "delete from country"),
                                all("sale"),
                                all("country"),
                                all("maker")))
                .containsExactly(0, 1);
    }

    @Test
    default void reusedStatementFlushesByItsLatestValues() {
        assertThat(shop().flushedBy(
                                () -> {
                                    try (Connection connection = shop().source().getConnection();
                                            PreparedStatement update = connection.prepareStatement(
                                                    "update product set cents = 1 where id = ?")) {
                                        update.setInt(1, 3);
                                        update.setLong(1, 1);
                                        update.executeUpdate();
                                        update.setObject(1, 2, java.sql.Types.INTEGER);
                                        update.executeLargeUpdate();
                                    }
                                },
                                product(1),
                                product(2),
                                product(3)))
                .containsExactly(0, 1);
    }

    @Test
    default void batchThatFailsFlushesWhatItMayHaveWritten() {
        assertThat(shop().flushedBy(
                                () -> assertThatThrownBy(() -> new JdbcTemplate(shop().source())
                                                .batchUpdate(
                                                        "insert into sale values (2, 2)",
                                                        "insert into sale values (2, 2)"))
                                        .isInstanceOf(DataAccessException.class),
                                all("sale")))
                .containsExactly(0);
    }

    @Test
    default void rowsThatComeOfExecuteAreCounted() throws Exception {
        Callable<?> body =
                () -> new JdbcTemplate(shop().source()).execute(product(1).sql(), (PreparedStatement select) -> {
                    select.setInt(1, 1);
                    select.execute();
                    return select.getResultSet().next();
                });
        Queries.Answer first = shop().queries().of("found", body);

        shop().write("delete from product where id = ?", 2);
        assertThat(shop().queries().of("found", body)).isEqualTo(first);
        shop().write("delete from product where id = ?", 1);
        assertThat(shop().queries().of("found", body).rows()).isEqualTo("false");
    }

    @Test
    default void writeThroughTheConnectionOfStatementOrMetadataIsSeen() {
        assertThat(shop().flushedBy(
                                () -> {
                                    try (Connection connection = shop().source().getConnection()) {
                                        connection
                                                .createStatement()
                                                .getConnection()
                                                .createStatement()
                                                .execute("delete from sale");
                                        connection
                                                .getMetaData()
                                                .getConnection()
                                                .createStatement()
                                                .execute("delete from country");
                                    }
                                },
                                all("sale"),
                                all("country"),
                                all("maker")))
                .containsExactly(0, 1);
    }

    @Test
    default void writeBehindUnwrapFlushesEverythingAtClose() {
        assertThat(shop().flushedBy(
                                () -> {
                                    try (Connection connection = shop().source().getConnection()) {
                                        Connection own = connection.unwrap(Connection.class);
                                        shop().ask(all("sale"));
                                        own.createStatement().execute("delete from sale");
                                    }
                                },
                                all("sale"),
                                product(1)))
                .containsExactly(0, 1);
    }

    @Test
    default void updatableResultSetFlushesEverything() {
        assertThat(shop().flushedBy(
                                () -> {
                                    try (Connection connection = shop().source().getConnection();
                                            ResultSet rows = connection
                                                    .createStatement(
                                                            ResultSet.TYPE_SCROLL_INSENSITIVE,
                                                            ResultSet.CONCUR_UPDATABLE)
                                                    .executeQuery("select id, cents from product where id = 1")) {
                                        rows.next();
                                        rows.updateInt("cents", 11);
                                        rows.updateRow();
                                    }
                                },
                                product(1),
                                all("sale")))
                .containsExactly(0, 1);
    }

    @Test
    default void failureOfStatementReachesTheCallerAsItIs() throws SQLException {
        try (Connection connection = shop().source().getConnection()) {
            assertThatThrownBy(() -> connection.createStatement().execute("select 'open from"))
                    .isInstanceOf(SQLException.class);
        }
    }

    @Test
    default void queryThroughTheConnectionOfAResultSetCounts() {
        Callable<?> body = () -> shop().jdbc()
                .sql("select * from country")
                .query((row, number) -> {
                    try (Statement inner = row.getStatement().getConnection().createStatement();
                            ResultSet sales = inner.executeQuery("select count(*) from sale")) {
                        return sales.next() ? sales.getInt(1) : -1;
                    }
                })
                .set();
        assertThat(shop().cached("nested", body)).isEqualTo(shop().cached("nested", body));
        shop().write("delete from sale");
        assertThat(shop().cached("nested", body).rows()).isEqualTo("[0]");
    }
}

package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;

import example.database.Shop.Query;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

@ExtendWith(OutputCaptureExtension.class)
class H2Test implements DatabaseContract {

    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.H2);

    @Override
    public Shop shop() {
        return SHOP;
    }

    /** Public, since H2 loads it. */
    public static class Sell implements org.h2.api.Trigger {
        @Override
        public void fire(Connection connection, Object[] before, Object[] after) throws SQLException {
            connection.prepareStatement("insert into sale values (9, 1)").executeUpdate();
        }
    }

    @Test
    void triggerInJavaStandsForAllTables(CapturedOutput log) {
        SHOP.ddl(
                "create table till (id int)",
                "create trigger sell after insert on till for each row call '" + Sell.class.getName() + "'");

        assertThat(SHOP.flushedBy(query("insert into till values (1)"), all("sale"), product(1)))
                .containsExactly(0, 1);
        assertThat(SHOP.flushedBy(query("delete from till"), all("sale"))).isEmpty();
        assertThat(log).contains("cannot tell which tables these use", "a trigger on till");
    }

    @Test
    void deterministicRoutineInJavaReadsAllAndWritesNothing() {
        SHOP.ddl("create alias reverse_bits deterministic for 'java.lang.Integer.reverse'");
        Query call = query("select reverse_bits(1)");

        assertThat(SHOP.flushedBy(call, all("sale"))).isEmpty();
        assertThat(SHOP.flushedBy(query("delete from sale"), call)).containsExactly(0);
    }

    @Test
    void writeWithinQueryFlushes() {
        assertThat(SHOP.flushedBy(
                        query("select id from final table (update product set cents = 1 where id = ?)", 1),
                        product(1),
                        product(2)))
                .containsExactly(0);
    }

    @Test
    void synonymStandsForItsTable() {
        SHOP.ddl("create synonym deal for sale");

        assertThat(SHOP.flushedBy(query("delete from deal"), all("sale"), all("deal"), product(1)))
                .containsExactly(0, 1);
    }

    @Test
    void databaseInPostgresModeIsRead() {
        String url = Engine.H2.newDatabase() + ";MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE";
        Engine.execute(
                url,
                "create table product (id int primary key, cents int)",
                "insert into product values (1, 1), (2, 2)");
        try (ConfigurableApplicationContext other = SHOP.start(Map.of("url", url))) {
            Queries.Answer first = other.getBean(Queries.class).query(product(1).sql(), List.of(1));
            other.getBean(JdbcClient.class)
                    .sql("delete from product where id = ?")
                    .param(2)
                    .update();

            assertThat(other.getBean(Queries.class).query(product(1).sql(), List.of(1)))
                    .isEqualTo(first);
        }
    }

    @Test
    void userWhoIsNoAdministratorFollowsViewsCascadesAndTriggers() {
        SHOP.ddl(
                "create table drawer (id int)",
                "create trigger hidden after insert on drawer for each row call '" + Sell.class.getName() + "'",
                "create user clerk password ''",
                "grant select, update on review to clerk",
                "grant select, insert, delete on drawer, maker, product, sale, cheap to clerk");
        String url = SHOP.url().replaceAll(";.*", "");
        try (ConfigurableApplicationContext clerk = SHOP.start(Map.of("url", url, "user", "clerk"))) {
            Function<String, String> rows = table -> clerk.getBean(Queries.class)
                    .query("select * from " + table, List.of())
                    .rows();
            rows.apply("cheap");
            clerk.getBean(JdbcClient.class)
                    .sql("delete from maker where id = 1")
                    .update();
            assertThat(Stream.of("cheap", "sale").map(rows)).containsExactly("", "1 1");
            clerk.getBean(JdbcClient.class).sql("insert into drawer values (1)").update();

            assertThat(rows.apply("sale")).isEqualTo("1 1, 9 1");
        }
    }
}

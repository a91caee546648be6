package example.database;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Apps;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;

@Tag("server")
class ManyTablesTest {

    private static final int TABLES = 2_000;

    @ParameterizedTest
    @EnumSource
    void rowsAndCascadesAreFollowedAmongTwoThousandTables(Engine engine) {
        String url = engine.newDatabase();
        try {
            Engine.execute(
                    url,
                    IntStream.range(0, TABLES)
                            .mapToObj(n -> "create table t" + n + " (id int primary key, up int"
                                    + (n == 0
                                            ? ")"
                                            : ", foreign key (up) references t" + n / 2 + " (id) on delete cascade)"))
                            .toArray(String[]::new));
            Engine.execute(url, "insert into t999 values (1, null), (2, null)", "insert into t1999 values (1, 1)");
            assertFollowed(url);
        } finally {
            // A user of MariaDB sees all databases of the server, so the other tests would read this one too.
            if (engine != Engine.POSTGRESQL) {
                Engine.execute(url, engine == Engine.H2 ? "shutdown" : "drop database " + url.replaceAll(".*/", ""));
            }
        }
    }

    private static void assertFollowed(String url) {
        try (ConfigurableApplicationContext context =
                Apps.start(Map.of("once.database.enabled", true, "url", url), Shop.Pool.class, Queries.class)) {
            Queries queries = context.getBean(Queries.class);
            Queries.Answer other = queries.query("select id from t999 where id = ?", List.of(2));
            queries.query("select id from t1999 where id = ?", List.of(1));
            context.getBean(JdbcClient.class)
                    .sql("delete from t999 where id = ?")
                    .param(1)
                    .update();

            assertThat(queries.query("select id from t999 where id = ?", List.of(2)))
                    .isEqualTo(other);
            assertThat(queries.query("select id from t1999 where id = ?", List.of(1))
                            .rows())
                    .isEmpty();
        }
    }
}

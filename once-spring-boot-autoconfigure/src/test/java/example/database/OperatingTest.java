package example.database;

import static example.database.Shop.all;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceFlush;
import example.support.Apps;
import example.support.Boot;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import reactor.core.publisher.Mono;

/** What an operator sees of the database, and can do about it. */
@ExtendWith(OutputCaptureExtension.class)
class OperatingTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.H2, Async.class);

    static class Async {
        private final JdbcClient jdbc;

        Async(JdbcClient jdbc) {
            this.jdbc = jdbc;
        }

        private int count() {
            return jdbc.sql("select count(*) from sale").query(Integer.class).single();
        }

        @Once
        public CompletableFuture<Integer> unseen() {
            return CompletableFuture.supplyAsync(this::count, task -> new Thread(task).start());
        }

        @Once(ttl = "1m")
        public CompletableFuture<Integer> expiring() {
            return CompletableFuture.supplyAsync(this::count, task -> new Thread(task).start());
        }

        @Once
        public Mono<Integer> seen() {
            return Mono.fromCallable(this::count);
        }
    }

    static class Prices {
        @Once
        public int endless() {
            return 1;
        }

        @Once(ttl = "1m")
        public int expiring() {
            return 1;
        }

        @Once(tags = "prices")
        public int tagged() {
            return 1;
        }

        @OnceFlush(tags = "prices")
        public void save() {}
    }

    @Test
    void endpointShowsAndFlushesTables(CapturedOutput log) {
        try (Boot app = new Boot(
                WebApplicationType.SERVLET,
                List.of(Shop.Pool.class, Queries.class),
                "url=" + SHOP.url(),
                "once.database.enabled=true",
                "management.endpoints.web.exposure.include=once",
                "logging.level.dev.once=debug")) {
            Queries queries = app.context().getBean(Queries.class);
            Runnable read = () -> List.of("sale", "cheap", "country")
                    .forEach(table -> queries.query(all(table).sql(), List.of()));
            read.run();
            assertThat(app.get("/actuator/once/queries")).contains("\"tables\":[\"country\",\"product\",\"sale\"]");

            assertThat(delete(app, "tables=sale,prodcut")).startsWith("404").contains("product");
            assertThat(delete(app, "tables=")).startsWith("400");
            assertThat(delete(app, "tables=sale&tags=prices")).startsWith("400");
            assertThat(delete(app, "tables=sale,PRODUCT")).isEqualTo("200 {\"flushed\":2}");

            read.run();
            assertThat(log)
                    .contains("Results of tables sale,PRODUCT flushed", "flushed by a write to the table sale")
                    .doesNotContain("select * from");
        } finally {
            LoggingSystem.get(getClass().getClassLoader()).setLogLevel("dev.once", LogLevel.INFO);
        }
    }

    private static String delete(Boot app, String query) {
        var response = app.send("DELETE", "/actuator/once?" + query, null);
        return response.statusCode() + " " + response.body();
    }

    @ParameterizedTest
    @CsvSource({"true, false, true", "true, true, false", "false, false, false"})
    void startUpCountsWhatNothingEndsWhereADatabaseCouldBeFollowed(
            boolean hasSource, boolean followed, boolean says, CapturedOutput log) {
        (hasSource ? Apps.with(Prices.class, Shop.Pool.class) : Apps.with(Prices.class))
                .withPropertyValues("url=" + SHOP.url(), "once.database.enabled=" + followed)
                .run(context -> assertThat(
                                log.getAll()
                                        .contains(
                                                "Nothing expires or flushes the results of 1 method. To have writes to the database flush them, set once.database.enabled=true"))
                        .isEqualTo(says));
    }

    @Test
    void asyncMethodWithNoLifetimeAndNoStatementSeenDrawsOneWarning(CapturedOutput log) {
        Async async = SHOP.bean(Async.class);
        for (int i = 0; i < 2; i++) {
            assertThat(List.of(
                            async.unseen().join(),
                            async.expiring().join(),
                            async.seen().block()))
                    .containsOnly(1);
            SHOP.cache().flush();
        }
        assertThat(log.getAll()).containsOnlyOnce("saw none of its SQL").contains("async.unseen is async");
    }

    @ParameterizedTest
    @CsvSource({"true, '', true", "true, 2s, false", "true, never, false", "false, '', false"})
    void replicaWithNoLagDrawsAWarning(boolean hasReplica, String lag, boolean warns, CapturedOutput log) {
        var source = new LazyConnectionDataSourceProxy();
        source.setTargetDataSource(new DriverManagerDataSource(SHOP.url()));
        source.setReadOnlyDataSource(hasReplica ? new DriverManagerDataSource(SHOP.url()) : null);
        Apps.with()
                .withBean(DataSource.class, () -> source)
                .withPropertyValues(lag.isEmpty() ? "other=" : "once.defaults.replica-lag=" + lag)
                .run(context -> assertThat(log.getAll().contains("Set once.defaults.replica-lag"))
                        .isEqualTo(warns));
    }
}

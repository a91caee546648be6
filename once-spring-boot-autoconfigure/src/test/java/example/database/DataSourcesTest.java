package example.database;

import static example.database.Shop.product;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;

import com.zaxxer.hikari.HikariDataSource;
import dev.once.OnceCache;
import dev.once.core.label.FlushClock;
import example.support.Apps;
import example.support.Tenant;
import example.support.Users;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.sql.DataSource;
import liquibase.integration.spring.SpringLiquibase;
import org.flywaydb.core.Flyway;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.mockito.AdditionalAnswers;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceInitializationAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcClientAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.metrics.DataSourcePoolMetricsAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.orm.jpa.persistenceunit.PersistenceManagedTypes;
import org.springframework.transaction.support.TransactionTemplate;

/** Pools, and the sources that stand in front of them. */
@ExtendWith(OutputCaptureExtension.class)
class DataSourcesTest {

    private static final String[] PRODUCTS = {
        "create table product (id int primary key, cents int)", "insert into product values (1, 10), (2, 20)"
    };

    private final ApplicationContextRunner following =
            Apps.with(Queries.class).withPropertyValues("once.database.enabled=true");

    private static String newDatabase(String... statements) {
        String url = Engine.H2.newDatabase();
        Engine.execute(url, statements);
        return url;
    }

    private static DataSource sourceOf(String url) {
        return new DriverManagerDataSource(url, Engine.USER, "");
    }

    /** An application whose code uses the source that a function makes, of the bean {@code pool} if it likes. */
    private ApplicationContextRunner with(UnaryOperator<DataSource> front) {
        String url = newDatabase(PRODUCTS);
        return following.withInitializer(initialized -> {
            GenericApplicationContext context = (GenericApplicationContext) initialized;
            context.registerBean("pool", DataSource.class, () -> sourceOf(url));
            context.registerBean(
                    "front", DataSource.class, () -> front.apply(context.getBean("pool", DataSource.class)));
            context.registerBean(JdbcClient.class, () -> JdbcClient.create(context.getBean("front", DataSource.class)));
            context.registerBean(
                    TransactionTemplate.class,
                    () -> new TransactionTemplate(
                            new DataSourceTransactionManager(context.getBean("front", DataSource.class))));
        });
    }

    private ApplicationContextRunner withBoot() {
        return following.withConfiguration(AutoConfigurations.of(
                DataSourceAutoConfiguration.class,
                JdbcTemplateAutoConfiguration.class,
                JdbcClientAutoConfiguration.class));
    }

    private static Queries.Answer price(ApplicationContext context, int id) {
        return context.getBean(Queries.class).query(product(id).sql(), List.of(id));
    }

    private static void reprice(ApplicationContext context, int id) {
        context.getBean(JdbcClient.class)
                .sql("update product set cents = 11 where id = ?")
                .param(id)
                .update();
    }

    private static void assertFollowsRows(ApplicationContext context) {
        price(context, 1);
        Queries.Answer other = price(context, 2);
        reprice(context, 1);

        assertThat(price(context, 1).rows()).isEqualTo("11");
        assertThat(price(context, 2)).isEqualTo(other);
    }

    private static DataSource routing(Supplier<String> key, Map<Object, Object> targets) {
        AbstractRoutingDataSource routing = new AbstractRoutingDataSource() {
            @Override
            protected Object determineCurrentLookupKey() {
                return key.get();
            }
        };
        routing.setTargetDataSources(targets);
        return routing;
    }

    @Entity(name = "product")
    static class Product {
        @Id
        int id;

        int cents;
    }

    /** Tells the database who asks, as row-level security needs. */
    static class UserAware extends DelegatingDataSource {
        UserAware(DataSource target) {
            super(target);
        }

        @Override
        public Connection getConnection() throws SQLException {
            Connection connection = super.getConnection();
            connection.createStatement().execute("set @who = '" + Users.current() + "'");
            return connection;
        }
    }

    /** As Druid's pool is declared. */
    static class OwnConnections extends DelegatingDataSource {
        interface Own extends Connection {}

        OwnConnections(String url) {
            super(sourceOf(url));
        }

        @Override
        public Own getConnection() throws SQLException {
            return mock(Own.class, AdditionalAnswers.delegatesTo(super.getConnection()));
        }
    }

    @Test
    void poolThatReturnsItsOwnTypeOfConnectionIsWatched() {
        following
                .withBean(DataSource.class, () -> new OwnConnections(newDatabase(PRODUCTS)))
                .withConfiguration(
                        AutoConfigurations.of(JdbcTemplateAutoConfiguration.class, JdbcClientAutoConfiguration.class))
                .run(DataSourcesTest::assertFollowsRows);
    }

    @Test
    void nothingIsWrappedWhileThePropertyIsOff() {
        withBoot().withPropertyValues("once.database.enabled=false").run(context -> {
            assertThat(context.getBean(DataSource.class)).isExactlyInstanceOf(HikariDataSource.class);
            assertThatThrownBy(() -> context.getBean(OnceCache.class).flushTable("product"))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("once.database.enabled=true");
        });
    }

    @Test
    void noConnectionIsOpenedAtStartUp() {
        withBoot()
                .run(context -> assertThat(
                                context.getBean(HikariDataSource.class).isRunning())
                        .isFalse());
    }

    @Test
    void poolKeepsItsMeters() {
        withBoot()
                .withBean(SimpleMeterRegistry.class)
                .withConfiguration(AutoConfigurations.of(DataSourcePoolMetricsAutoConfiguration.class))
                .run(context -> {
                    MeterRegistry meters = context.getBean(MeterRegistry.class);
                    context.getBeansOfType(MeterBinder.class).values().forEach(binder -> binder.bindTo(meters));
                    try (Connection held =
                            context.getBean(HikariDataSource.class).getConnection()) {
                        SimpleMeterRegistry later = new SimpleMeterRegistry();
                        context.getBean("dataSourcePoolMetadataMeterBinder", MeterBinder.class)
                                .bindTo(later);

                        assertThat(held.isClosed()).isFalse();
                        assertThat(meters.get("hikaricp.connections.max")
                                        .gauge()
                                        .value())
                                .isEqualTo(10);
                        assertThat(later.get("jdbc.connections.active").gauge().value())
                                .isEqualTo(1);
                    }
                });
    }

    @Test
    void poolEvictsConnectionThatItGave() {
        withBoot().run(context -> {
            HikariDataSource pool = context.getBean(HikariDataSource.class);
            Connection connection = pool.getConnection();
            pool.evictConnection(connection);

            assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isZero();
        });
    }

    @Test
    void poolIsClosedWithItsContext() {
        AtomicReference<HikariDataSource> pool = new AtomicReference<>();
        withBoot().run(context -> pool.set(context.getBean(HikariDataSource.class)));

        assertThat(pool.get().isClosed()).isTrue();
    }

    @Test
    void schemaScriptRunsAsBefore(@TempDir Path folder) throws IOException {
        Path script = Files.writeString(folder.resolve("schema.sql"), String.join(";\n", PRODUCTS));

        withBoot()
                .withConfiguration(AutoConfigurations.of(DataSourceInitializationAutoConfiguration.class))
                .withPropertyValues("spring.sql.init.schema-locations=" + script.toUri())
                .run(DataSourcesTest::assertFollowsRows);
    }

    @Test
    void flywayMigratesAsBefore(@TempDir Path folder, CapturedOutput log) throws IOException {
        Files.writeString(folder.resolve("V1__products.sql"), String.join(";\n", PRODUCTS));

        withBoot().run(context -> {
            Flyway.configure()
                    .dataSource(context.getBean(DataSource.class))
                    .locations("filesystem:" + folder)
                    .load()
                    .migrate();

            assertFollowsRows(context);
            assertThat(log).doesNotContain("Once cannot", "Once could not");
        });
    }

    @Test
    void liquibaseMigratesAsBefore(@TempDir Path folder) throws IOException {
        Path changes = Files.writeString(
                folder.resolve("changes.sql"),
                "--liquibase formatted sql\n--changeset shop:1\n" + String.join(";\n", PRODUCTS));

        withBoot().run(context -> {
            SpringLiquibase liquibase = new SpringLiquibase();
            liquibase.setDataSource(context.getBean(DataSource.class));
            liquibase.setResourceLoader(new DefaultResourceLoader());
            liquibase.setChangeLog(changes.toUri().toString());
            liquibase.setAnalyticsEnabled(false);
            liquibase.afterPropertiesSet();

            assertFollowsRows(context);
        });
    }

    @Test
    void hibernateGeneratesItsSchemaAsBefore(CapturedOutput log) {
        withBoot()
                .withConfiguration(AutoConfigurations.of(HibernateJpaAutoConfiguration.class))
                .withBean(PersistenceManagedTypes.class, () -> PersistenceManagedTypes.of(Product.class.getName()))
                .withPropertyValues("spring.jpa.hibernate.ddl-auto=create-drop")
                .run(context -> {
                    context.getBean(JdbcClient.class)
                            .sql("insert into product (id, cents) values (1, 10), (2, 20)")
                            .update();

                    assertFollowsRows(context);
                    assertThat(log).doesNotContain("Once cannot", "Once could not");
                });
    }

    @Test
    void sourceOfFinalClassIsWatched() {
        JdbcDataSource source = new JdbcDataSource();
        source.setURL(newDatabase(PRODUCTS));
        source.setUser(Engine.USER);

        with(pool -> source).run(DataSourcesTest::assertFollowsRows);
    }

    @Test
    void embeddedDatabaseIsWatched() {
        with(pool -> new EmbeddedDatabaseBuilder()
                        .setType(EmbeddedDatabaseType.H2)
                        .generateUniqueName(true)
                        .build())
                .run(context -> {
                    Stream.of(PRODUCTS)
                            .forEach(sql ->
                                    context.getBean(JdbcClient.class).sql(sql).update());

                    assertFollowsRows(context);
                });
    }

    @Test
    void unpooledConnectionCastsToTheDriversInterfaces() {
        with(pool -> pool).run(context -> {
            try (Connection connection =
                    context.getBean("front", DataSource.class).getConnection()) {
                assertThat(((org.h2.engine.CastDataProvider) connection).getMode())
                        .isNotNull();
            }
        });
    }

    @Test
    void poolIsWatchedOnceBehindOtherSources() {
        with(pool -> {
                    DataSource routing = routing(() -> "only", Map.of("only", pool));
                    ((AbstractRoutingDataSource) routing).afterPropertiesSet();
                    return new LazyConnectionDataSourceProxy(routing);
                })
                .run(context -> {
                    assertFollowsRows(context);
                    long before = FlushClock.now();
                    reprice(context, 1);
                    long through = FlushClock.now() - before;
                    JdbcClient.create(context.getBean("pool", DataSource.class))
                            .sql("delete from product")
                            .update();

                    assertThat(FlushClock.now() - before).isEqualTo(2 * through);
                });
    }

    @Test
    void lazySourceStillTakesNoConnectionForHit() {
        AtomicInteger taken = new AtomicInteger();
        with(pool -> new LazyConnectionDataSourceProxy(new DelegatingDataSource(pool) {
                    @Override
                    public Connection getConnection() throws SQLException {
                        taken.incrementAndGet();
                        return super.getConnection();
                    }
                }))
                .run(context -> {
                    price(context, 1);
                    int before = taken.get();
                    context.getBean(TransactionTemplate.class).execute(status -> price(context, 1));

                    assertThat(taken).hasValue(before);
                });
    }

    @Test
    void transactionAwareSourceRepeatsAtTheCommitThatItDoesNotSee() {
        DataSource unwatched = sourceOf(newDatabase(PRODUCTS));

        with(pool -> new TransactionAwareDataSourceProxy(unwatched)).run(context -> {
            context.getBean(TransactionTemplate.class).executeWithoutResult(status -> {
                reprice(context, 1);
                assertThat(CompletableFuture.supplyAsync(() -> price(context, 1))
                                .join()
                                .rows())
                        .isEqualTo("10");
            });

            assertThat(price(context, 1).rows()).isEqualTo("11");
        });
    }

    @Test
    void singleConnectionKeepsItsTransactionBetweenUses() {
        SingleConnectionDataSource single =
                new SingleConnectionDataSource(newDatabase(PRODUCTS), Engine.USER, "", false);
        single.setAutoCommit(false);

        with(pool -> single).run(context -> {
            reprice(context, 1);
            price(context, 1);
            context.getBean("front", DataSource.class).getConnection().rollback();

            assertThat(price(context, 1).rows()).isEqualTo("10");
        });
    }

    @Test
    void eachTargetOfRoutingSourceHasItsOwnCatalog() {
        String keyless = newDatabase("create table product (id int, cents int)", "insert into product values (1, 10)");
        AtomicReference<String> tenant = new AtomicReference<>("keyed");

        with(pool -> routing(
                        tenant::get, Map.of("keyed", sourceOf(newDatabase(PRODUCTS)), "keyless", sourceOf(keyless))))
                .run(context -> {
                    price(context, 2);
                    tenant.set("keyless");
                    price(context, 1);
                    context.getBean(JdbcClient.class)
                            .sql("insert into product values (1, 12)")
                            .update();

                    assertThat(price(context, 1).rows()).isEqualTo("10, 12");
                });
    }

    @Test
    void routingSourceDrawsWarningUnlessContributorExists(CapturedOutput log) {
        ApplicationContextRunner routed =
                with(pool -> new DelegatingDataSource(routing(() -> "only", Map.of("only", pool))));

        routed.withBean(Tenant.class).run(context -> assertThat(log).doesNotContain("routing data source"));
        routed.run(context -> assertThat(log).contains("routing data source front", "OnceKeyContributor"));
    }

    @Test
    void userWhoWasReadForTheConnectionCountsForEachRun() {
        Stream.<UnaryOperator<DataSource>>of(
                        UserAware::new, pool -> new LazyConnectionDataSourceProxy(new UserAware(pool)))
                .forEach(front -> with(front).run(context -> {
                    Supplier<String> who =
                            () -> context.getBean(TransactionTemplate.class).execute(status -> {
                                context.getBean(JdbcClient.class)
                                        .sql("select 1")
                                        .query()
                                        .singleValue();
                                return context.getBean(Queries.class)
                                        .query("select @who", List.of())
                                        .rows();
                            });

                    assertThat(Stream.of("ann", "bob").map(user -> Users.as(user, who)))
                            .containsExactly("ann", "bob");
                }));
    }

    @Test
    void userWhomNoSourceReadsCountsForNothing() {
        with(LazyConnectionDataSourceProxy::new).run(context -> {
            Supplier<Queries.Answer> price =
                    () -> context.getBean(TransactionTemplate.class).execute(status -> price(context, 1));

            assertThat(Users.as("ann", price)).isEqualTo(Users.as("bob", price));
        });
    }

    @Test
    void childContextFollowsThePoolOfItsParent() {
        with(pool -> pool).run(parent -> following.withParent(parent).run(child -> assertFollowsRows(child)));
    }
}

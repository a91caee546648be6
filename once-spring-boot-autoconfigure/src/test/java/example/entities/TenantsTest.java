package example.entities;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import example.support.Jpa;
import example.support.Users;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceContext;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.hibernate.annotations.TenantId;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.jdbc.connections.spi.AbstractDataSourceBasedMultiTenantConnectionProviderImpl;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.annotation.EnableTransactionManagement;

/** Hibernate with two tenants, by a column and by a database for each. */
@ExtendWith(OutputCaptureExtension.class)
class TenantsTest {

    private static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "acme");
    private static ConfigurableApplicationContext byColumn;
    private static ConfigurableApplicationContext byDatabase;

    @Entity(name = "Plan")
    public static class Plan {
        @Id
        Long id;

        @TenantId
        String tenant;

        String title;
    }

    @Entity(name = "Plan")
    public static class OwnPlan {
        @Id
        Long id;

        String title;
    }

    record Resolver(Supplier<String> tenant) implements CurrentTenantIdentifierResolver<String> {
        @Override
        public String resolveCurrentTenantIdentifier() {
            return tenant.get();
        }

        @Override
        public boolean validateExistingCurrentSessions() {
            return false;
        }
    }

    /** Its resolver asks Spring Security. */
    @EnableTransactionManagement
    static class ByColumn {
        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory() {
            DataSource source = Jpa.h2();
            new JdbcTemplate(source)
                    .execute(
                            "create table Plan (id bigint, tenant varchar, title varchar); insert into Plan values (1, 'acme', 'acme plan'), (2, 'bolt', 'bolt plan')");
            return Jpa.factory(
                    source,
                    Map.of(
                            "hibernate.hbm2ddl.auto",
                            "none",
                            "hibernate.tenant_identifier_resolver",
                            new Resolver(Users::current)),
                    Plan.class);
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    /** Its resolver reads a thread-local. */
    @EnableTransactionManagement
    static class ByDatabase {
        @Bean
        DataSource dataSource() {
            return database("acme");
        }

        private static DataSource database(String tenant) {
            DataSource source = Jpa.h2();
            new JdbcTemplate(source)
                    .execute("create table Plan (id bigint, title varchar); insert into Plan values (1, '" + tenant
                            + " plan')");
            return source;
        }

        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource acme) {
            DataSource bolt = database("bolt");
            var connections = new AbstractDataSourceBasedMultiTenantConnectionProviderImpl<String>() {
                @Override
                protected DataSource selectAnyDataSource() {
                    return acme;
                }

                @Override
                protected DataSource selectDataSource(String tenant) {
                    return tenant.equals("acme") ? acme : bolt;
                }
            };
            return Jpa.factory(
                    acme,
                    Map.of(
                            "hibernate.hbm2ddl.auto",
                            "none",
                            "hibernate.multi_tenant_connection_provider",
                            connections,
                            "hibernate.tenant_identifier_resolver",
                            new Resolver(TENANT::get)),
                    OwnPlan.class);
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    static class Plans {
        @PersistenceContext
        EntityManager entities;

        @Once(key = "#name")
        public String read(String name, Function<EntityManager, String> body) {
            return body.apply(entities);
        }

        @Once
        public String title() {
            return query(entities);
        }

        @Once
        public Object unrelated() {
            return new Object();
        }

        @Once(key = "1")
        public CompletableFuture<String> later(CompletableFuture<String> work) {
            return work;
        }

        @Once(key = "1", varyBy = "hibernateTenant")
        public CompletableFuture<String> laterPerTenant(CompletableFuture<String> work) {
            return work;
        }

        @Once(sharedAcross = "hibernateTenant")
        public String shared() {
            return query(entities);
        }
    }

    private static String query(EntityManager entities) {
        return entities.createQuery("select title from Plan", String.class).getSingleResult();
    }

    @BeforeAll
    static void start() {
        byColumn = Apps.start(Map.of(), ByColumn.class, Plans.class);
        byDatabase = Apps.start(Map.of(), ByDatabase.class, Plans.class);
    }

    @AfterAll
    static void stop() {
        byColumn.close();
        byDatabase.close();
    }

    private static <T> T as(String tenant, Supplier<T> work) {
        TENANT.set(tenant);
        try {
            return Users.as(tenant, work);
        } finally {
            TENANT.remove();
        }
    }

    /** Who has opened the session that the body uses. */
    enum Opener {
        BODY,
        VIEW,
        TRANSACTION;

        <T> T around(ConfigurableApplicationContext context, Supplier<T> work) {
            return switch (this) {
                case BODY -> work.get();
                case VIEW -> Jpa.inView(context, work);
                case TRANSACTION -> Jpa.inTransaction(context, true, work);
            };
        }
    }

    private static List<String> forEachTenant(Supplier<String> call) {
        return Stream.of("acme", "bolt", "acme", "bolt")
                .map(tenant -> as(tenant, call))
                .toList();
    }

    @ParameterizedTest
    @EnumSource
    void eachTenantOfAColumnGetsItsOwnRows(Opener opener, CapturedOutput output) {
        try (var own = Apps.start(Map.of(), ByColumn.class, Plans.class)) {
            assertThat(forEachTenant(() -> opener.around(own, own.getBean(Plans.class)::title)))
                    .containsExactly("acme plan", "bolt plan", "acme plan", "bolt plan");
            assertThat(Apps.counts(own, "plans", "title")).containsExactly(2L, 2L, 0L, 0L);
        }
        assertThat(output.getAll()).containsOnlyOnce("plans.title depends on \"hibernateTenant\"");
    }

    @ParameterizedTest
    @EnumSource
    void eachTenantOfADatabaseGetsItsOwnRows(Opener opener) {
        try (var own = Apps.start(Map.of(), ByDatabase.class, Plans.class)) {
            assertThat(forEachTenant(() -> opener.around(own, own.getBean(Plans.class)::title)))
                    .containsExactly("acme plan", "bolt plan", "acme plan", "bolt plan");
            assertThat(Apps.counts(own, "plans", "title")).containsExactly(2L, 2L, 0L, 0L);
        }
    }

    @Test
    void entityThatTheSessionAlreadyHoldsCountsWithoutSql() {
        try (var own = Apps.start(Map.of(), ByDatabase.class, Plans.class)) {
            EntityManager entities =
                    SharedEntityManagerCreator.createSharedEntityManager(own.getBean(EntityManagerFactory.class));
            assertThat(forEachTenant(() -> Jpa.inView(own, () -> {
                        entities.find(OwnPlan.class, 1L);
                        return own.getBean(Plans.class).read("held", manager -> manager.find(OwnPlan.class, 1L).title);
                    })))
                    .containsExactly("acme plan", "bolt plan", "acme plan", "bolt plan");
        }
    }

    @Test
    void plainJdbcOnTheSessionsConnectionCounts() {
        try (var own = Apps.start(Map.of(), ByDatabase.class, Plans.class)) {
            JdbcTemplate jdbc = new JdbcTemplate(own.getBean(DataSource.class));
            assertThat(forEachTenant(() -> Jpa.inTransaction(
                            own,
                            true,
                            () -> own.getBean(Plans.class)
                                    .read("jdbc", any -> jdbc.queryForObject("select title from Plan", String.class)))))
                    .containsExactly("acme plan", "bolt plan", "acme plan", "bolt plan");
        }
    }

    @Test
    void openSessionKeepsItsTenantWhenTheResolverMovesOn() {
        Plans plans = byDatabase.getBean(Plans.class);
        assertThat(as("acme", () -> Jpa.inView(byDatabase, () -> as("bolt", plans::title))))
                .isEqualTo("acme plan");
        assertThat(as("bolt", plans::title)).isEqualTo("bolt plan");
    }

    @Test
    void methodThatUsesNoSessionStaysShared() {
        Supplier<Object> call = () -> Jpa.inView(byColumn, byColumn.getBean(Plans.class)::unrelated);
        assertThat(as("acme", call)).isSameAs(as("bolt", call));
    }

    @Test
    void sharedAcrossGivesAllTenantsOneResult() {
        assertThat(forEachTenant(byDatabase.getBean(Plans.class)::shared)).containsOnly("acme plan");
    }

    @Test
    void asyncMethodThatVariesByNothingDrawsAWarning(CapturedOutput output) {
        Plans plans = byDatabase.getBean(Plans.class);
        CompletableFuture<String> work = new CompletableFuture<>();
        CompletableFuture<String> declared = plans.laterPerTenant(work);
        work.completeAsync(() -> "plan");
        declared.join();
        plans.unrelated();
        assertThat(output.getAll()).doesNotContain("all tenants share its result");

        CompletableFuture<String> more = new CompletableFuture<>();
        CompletableFuture<String> undeclared = plans.later(more);
        more.completeAsync(() -> "plan");
        undeclared.join();
        assertThat(output.getAll()).containsOnlyOnce("plans.later ends on another thread");
    }
}

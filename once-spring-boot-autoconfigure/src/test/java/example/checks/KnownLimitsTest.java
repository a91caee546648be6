package example.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Jpa;
import example.support.Tenant;
import example.support.Users;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.Transient;
import java.security.Principal;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.access.prepost.PreFilter;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.concurrent.DelegatingSecurityContextExecutor;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.servlet.support.ServletUriComponentsBuilder;

/** The wrong answers that the manual lists as limits. Each is caused here as a user would, and a check finds it. */
class KnownLimitsTest {

    private static ConfigurableApplicationContext context;
    private static Cached cached;
    private static EntityManager entities;
    private static JdbcTemplate jdbc;

    @Entity(name = "Article")
    public static class Article {
        @Id
        Long id;

        int cents;

        @Column(updatable = false)
        int launchCents;

        @Transient
        int discount;
    }

    @EnableMethodSecurity
    @EnableTransactionManagement
    static class Shop {
        @Bean
        DataSource dataSource() {
            return Jpa.h2();
        }

        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source) {
            return Jpa.factory(source, Map.of(), Article.class);
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    static class Cached {
        @Once(key = "#key", tags = "product:#{#key.toString()}")
        public <T> T get(Object key, Supplier<T> body) {
            return body.get();
        }

        /** Of its own, since {@code get} would learn to vary by the user for the later tests. */
        @Once(varyBy = "principal")
        public String principal() {
            return SecurityContextHolder.getContext()
                    .getAuthentication()
                    .getPrincipal()
                    .toString();
        }

        @Once
        public int inner() {
            return cents();
        }
    }

    public static class Guarded {
        static volatile boolean granted;

        public boolean granted() {
            return granted;
        }

        @PreAuthorize("this.granted()")
        public String secret() {
            return "secret";
        }

        @PreFilter("filterObject > 1")
        public void filter(List<Integer> numbers) {}
    }

    @BeforeAll
    static void start() {
        context = Checks.inTest(Shop.class, Cached.class, Guarded.class, Tenant.class);
        cached = context.getBean(Cached.class);
        entities = SharedEntityManagerCreator.createSharedEntityManager(context.getBean(EntityManagerFactory.class));
        jdbc = new JdbcTemplate(context.getBean(DataSource.class));
    }

    @AfterAll
    static void stop() {
        context.close();
    }

    @BeforeEach
    void reset() {
        jdbc.execute("delete from Article; insert into Article (id, cents, launchCents) values (1, 10, 10)");
        context.getBean(OnceCache.class).flush();
    }

    private static int cents() {
        return jdbc.queryForObject("select cents from Article", Integer.class);
    }

    private static int total() {
        Article article = entities.find(Article.class, 1L);
        return article.cents + article.launchCents - article.discount;
    }

    private static void assertFound(Runnable hit) {
        long before = Checks.verdicts(context, "cached", "get").get(1);
        hit.run();
        assertThat(Checks.verdicts(context, "cached", "get").get(1)).isEqualTo(before + 1);
    }

    private static void assertFoundAfter(Supplier<?> body, Runnable change) {
        cached.get("A", body);
        change.run();
        assertFound(() -> cached.get("A", body));
    }

    private static void reprice() {
        jdbc.update("update Article set cents = 20");
    }

    @Test
    void writeByAnotherProgram() {
        assertFoundAfter(KnownLimitsTest::cents, KnownLimitsTest::reprice);
    }

    @Test
    void tagInAnotherLetterCase() {
        assertFoundAfter(KnownLimitsTest::cents, () -> {
            reprice();
            context.getBean(OnceCache.class).flushTag("product:a");
        });
    }

    @Test
    void flushThatStaysOnAnotherNode() {
        try (var other = Apps.start(Map.of(), Cached.class)) {
            assertFoundAfter(KnownLimitsTest::cents, () -> {
                reprice();
                other.getBean(OnceCache.class).flushTag("product:A");
            });
        }
    }

    @Test
    void tenantInAThreadLocal() {
        Tenant tenant = context.getBean(Tenant.class);
        tenant.as("acme", () -> cached.get("A", tenant::current));
        assertFound(() -> tenant.as("bolt", () -> cached.get("A", tenant::current)));
    }

    @Test
    void linkWithTheFirstRequestsHost() {
        var request = new MockHttpServletRequest();
        RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(request));
        try {
            assertFoundAfter(
                    () -> ServletUriComponentsBuilder.fromCurrentContextPath().toUriString(),
                    () -> request.setServerName("shop.example"));
        } finally {
            RequestContextHolder.resetRequestAttributes();
        }
    }

    @Test
    void cachedCallOnAnotherThread() {
        assertFoundAfter(
                () -> CompletableFuture.supplyAsync(cached::inner, task -> new Thread(task).start())
                        .join(),
                () -> {
                    reprice();
                    context.getBean(OnceCache.class).flush("cached", "inner");
                });
    }

    @Test
    void userWhoIsReadOnAnotherThread() {
        Supplier<String> asCaller = () -> {
            Executor callers = new DelegatingSecurityContextExecutor(
                    task -> new Thread(task).start(), SecurityContextHolder.getContext());
            return cached.get(
                    "A",
                    () -> CompletableFuture.supplyAsync(Users::current, callers).join());
        };
        Users.as("ann", asCaller);
        assertFound(() -> Users.as("bob", asCaller));
    }

    record Box(Object inside) implements Principal {
        @Override
        public String getName() {
            return "admin";
        }
    }

    @Test
    void userWhoDiffersOnlyDeepInsideThePrincipal() {
        Function<String, String> call = company -> Users.as(
                UsernamePasswordAuthenticationToken.authenticated(
                        new Box(new Box(new Box(new Box(new Box(new Box(company)))))), null, List.of()),
                cached::principal);
        call.apply("acme");
        call.apply("bolt");
        assertThat(Checks.verdicts(context, "cached", "principal").get(1)).isEqualTo(1);
    }

    @Test
    void callerWhoEditsTheSharedResult() {
        assertFoundAfter(() -> new ArrayList<>(List.of(1, 2)), editOfTheCachedList(List::clear));
    }

    @Test
    void preFilterThatEditsTheCachedList() {
        assertFoundAfter(
                () -> new ArrayList<>(List.of(1, 2)),
                editOfTheCachedList(list -> Users.as("ann", () -> {
                    context.getBean(Guarded.class).filter(list);
                    return null;
                })));
    }

    /** Every hit here gets a fresh list, so the one that is cached is the one that a miss returns. */
    private static Runnable editOfTheCachedList(Consumer<List<Integer>> edit) {
        return () -> {
            context.getBean(OnceCache.class).flush();
            edit.accept(cached.get("A", () -> new ArrayList<>(List.of(1, 2))));
        };
    }

    static class Query {
        int limit = 1;

        @Override
        public boolean equals(Object other) {
            return other instanceof Query;
        }

        @Override
        public int hashCode() {
            return 0;
        }
    }

    @Test
    void argumentWhoseChangeItsHashDoesNotSee() {
        Query query = new Query();
        cached.get(query, () -> query.limit);
        query.limit = 2;
        assertFound(() -> cached.get(query, () -> query.limit));
    }

    @Test
    void permissionThatIsWithdrawnElsewhere() {
        Supplier<String> call = () -> Users.as("ann", () -> cached.get("A", context.getBean(Guarded.class)::secret));
        Guarded.granted = true;
        call.get();
        Guarded.granted = false;
        assertFound(() -> assertThatThrownBy(call::get).isInstanceOf(AccessDeniedException.class));
    }

    private static int cacheTotalAfter(Consumer<Article> edit) {
        edit.accept(entities.find(Article.class, 1L));
        return cached.get("A", KnownLimitsTest::total);
    }

    private static void assertTotalIsFoundWrong() {
        assertFound(() -> cached.get("A", KnownLimitsTest::total));
    }

    @Test
    void editInAReadOnlyTransaction() {
        Jpa.inTransaction(context, true, () -> cacheTotalAfter(article -> article.cents = 0));
        assertTotalIsFoundWrong();
    }

    @Test
    void editThatIsDiscardedWithClear() {
        Jpa.inTransaction(context, false, () -> {
            cacheTotalAfter(article -> article.cents = 0);
            entities.clear();
            return null;
        });
        assertTotalIsFoundWrong();
    }

    @Test
    void editOfATransientField() {
        Jpa.inView(context, () -> cacheTotalAfter(article -> article.discount = 5));
        assertTotalIsFoundWrong();
    }

    @Test
    void editOfAColumnThatIsNotUpdatable() {
        Jpa.inView(context, () -> cacheTotalAfter(article -> article.launchCents = 0));
        assertTotalIsFoundWrong();
    }

    @Test
    void editOfADetachedEntity() {
        Article detached = entities.find(Article.class, 1L);
        detached.cents = 0;
        cached.get("A", () -> detached.cents);
        assertFound(() -> cached.get("A", () -> entities.find(Article.class, 1L).cents));
    }

    @Test
    void writeInAReadOnlyTransactionThatRollsBack() {
        var readOnly = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
        readOnly.setReadOnly(true);
        readOnly.executeWithoutResult(status -> {
            reprice();
            cached.get("A", KnownLimitsTest::cents);
            status.setRollbackOnly();
        });
        assertFound(() -> cached.get("A", KnownLimitsTest::cents));
    }

    /** As with {@code OnceCache.flush} inside a reactive chain, or a transaction that Spring does not manage. */
    @Test
    void flushThatIsNotRepeatedAtTheCommit() throws SQLException {
        try (Connection writer = context.getBean(DataSource.class).getConnection()) {
            writer.setAutoCommit(false);
            writer.createStatement().execute("update Article set cents = 20");
            context.getBean(OnceCache.class).flushTag("product:A");
            cached.get("A", KnownLimitsTest::cents);
            writer.commit();
        }
        assertFound(() -> cached.get("A", KnownLimitsTest::cents));
    }
}

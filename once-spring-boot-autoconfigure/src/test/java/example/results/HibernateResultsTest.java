package example.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import example.support.Apps;
import example.support.Body;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.security.Principal;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.LazyInitializationException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.transaction.support.TransactionTemplate;

/** Results that need their session, and entities where they are shared as they are. */
@ExtendWith(OutputCaptureExtension.class)
class HibernateResultsTest {

    private static ConfigurableApplicationContext database;
    private static EntityManager entities;

    private final ConfigurableApplicationContext context =
            Apps.start(Map.of("once.jpa.share-entities", true), Body.class, Reports.class);
    private final Reports reports = context.getBean(Reports.class);

    @AutoConfigurationPackage
    @ImportAutoConfiguration({
        DataSourceAutoConfiguration.class,
        HibernateJpaAutoConfiguration.class,
        TransactionAutoConfiguration.class
    })
    static class Jpa {}

    record Profile(Object part) {}

    static class Card {
        final Object part;

        Card(Object part) {
            this.part = part;
        }
    }

    static class Reports {
        @Autowired
        Body body;

        @Once(key = "1")
        public <T> T shared(Supplier<T> query) {
            return query.get();
        }

        @Once(key = "1", copy = true)
        public <T> T copied(Supplier<T> query) {
            return query.get();
        }

        @Once(varyBy = "principal")
        public int perUser() {
            return body.run();
        }
    }

    @BeforeAll
    static void start() {
        database = new AnnotationConfigApplicationContext(Jpa.class);
        entities = SharedEntityManagerCreator.createSharedEntityManager(database.getBean(EntityManagerFactory.class));
        inSession(() -> {
            Member ann = new Member();
            ann.name = "ann";
            ann.nicknames.add("annie");
            entities.persist(ann);
            return ann;
        });
    }

    @AfterAll
    static void stop() {
        database.close();
    }

    @AfterEach
    void close() {
        SecurityContextHolder.clearContext();
        context.close();
    }

    private static <T> T inSession(Supplier<T> work) {
        return database.getBean(TransactionTemplate.class).execute(status -> work.get());
    }

    private static Member ann() {
        return entities.find(Member.class, "ann");
    }

    static Stream<Named<Supplier<Object>>> lazyResults() {
        return Stream.of(
                Named.of("collection", () -> ann().nicknames),
                Named.of("in a record", () -> List.of(new Profile(ann().nicknames))),
                Named.of("in objects", () -> new Card(Optional.of(new Card(ann().attributes)))),
                Named.of("behind a view", () -> new Card(Collections.unmodifiableList(ann().nicknames))),
                Named.of("proxy", () -> new Profile(entities.getReference(Member.class, "ann"))));
    }

    @ParameterizedTest
    @MethodSource("lazyResults")
    void resultThatNeedsItsSessionIsNotStored(Supplier<Object> query, CapturedOutput output) {
        assertThat(reports.shared(() -> inSession(query))).isNotSameAs(reports.shared(() -> inSession(query)));
        assertThat(output.getAll()).containsOnlyOnce("reports.shared returned a lazy Hibernate collection or proxy");
    }

    @Test
    void entityWithinAResultDrawsTheWarning(CapturedOutput output) {
        Profile first = reports.shared(() -> inSession(() -> new Profile(ann())));

        assertThat(reports.<Profile>shared(null)).isSameAs(first);
        assertThat(output.getAll()).containsOnlyOnce("reports.shared returns a result that holds a JPA entity");
    }

    @Test
    void loadedEntityIsCopiedWithoutItsSession(CapturedOutput output) {
        inSession(() -> reports.copied(() -> {
                    Member proxy = entities.getReference(Member.class, "ann");
                    Hibernate.initialize(proxy.getNicknames());
                    Hibernate.initialize(proxy.getAttributes());
                    return proxy;
                })
                .getNicknames()
                .add("first"));
        reports.<Member>copied(null).getNicknames().add("second");

        assertThat(reports.<Member>copied(null).getNicknames()).containsExactly("annie");
        assertThat(inSession(() -> List.copyOf(ann().nicknames))).containsExactly("annie");
        assertThat(output.getAll()).doesNotContain("reports.copied");
    }

    @Test
    void entityWithAnUnloadedAssociationIsNotCopied(CapturedOutput output) {
        for (int i = 0; i < 2; i++) {
            assertThat(inSession(() -> List.copyOf(reports.copied(HibernateResultsTest::ann).nicknames)))
                    .containsExactly("annie");
        }
        assertThat(output.getAll()).containsOnlyOnce("is a lazy association that is not loaded");
    }

    private static void signIn(Object principal) {
        SecurityContextHolder.getContext()
                .setAuthentication(UsernamePasswordAuthenticationToken.authenticated(principal, "", List.of()));
    }

    @Test
    void userThatIsAnEntityIsNotAskedForAnIssuer() {
        Member detached = inSession(HibernateResultsTest::ann);
        assertThatThrownBy(() -> detached.getAttributes().size()).isInstanceOf(LazyInitializationException.class);
        signIn(detached);

        assertThat(List.of(reports.perUser(), reports.perUser())).containsExactly(1, 1);
    }

    record Wrapper(Member member) implements Principal {
        @Override
        public String getName() {
            return member.attributes.getOrDefault("alias", member.name);
        }
    }

    @Test
    void userWhoseGetterThrowsMakesABypass() {
        signIn(new Wrapper(inSession(HibernateResultsTest::ann)));

        assertThat(List.of(reports.perUser(), reports.perUser())).containsExactly(1, 2);
        assertThat(Apps.counts(context, "reports", "perUser")).containsExactly(0L, 0L, 0L, 2L);
    }
}

package example.entities;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceScope;
import example.support.Apps;
import example.support.Body;
import example.support.Jpa;
import example.support.Task;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceContext;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.hibernate.Hibernate;
import org.hibernate.LazyInitializationException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.Transactional;

/** Results that are or hold JPA entities. */
@ExtendWith(OutputCaptureExtension.class)
class EntitiesTest {

    private static ConfigurableApplicationContext context;
    private static Owners owners;
    private static EntityManager entities;
    private static JdbcTemplate jdbc;

    @EnableTransactionManagement
    static class Hibernation {
        @Bean
        DataSource dataSource() {
            return Jpa.h2();
        }

        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source) {
            return Jpa.factory(source, Map.of(), Owner.class, Pet.class);
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    record Visit(String day, Owner owner) {}

    static class Owners {
        @PersistenceContext
        EntityManager entities;

        @Once
        public Owner loaded(long id) {
            return withPets(id);
        }

        @Once(copy = true)
        public Owner copied(long id) {
            return withPets(id);
        }

        @Once(scope = OnceScope.TRANSACTION)
        public Owner perTransaction(long id) {
            return withPets(id);
        }

        @Once
        public Owner lazy(long id) {
            return entities.find(Owner.class, id);
        }

        @Once
        public Pet pet(long tag) {
            return entities.find(Pet.class, tag);
        }

        @Once
        @Transactional(readOnly = true)
        public Pet petAmongSiblings(long tag) {
            Pet pet = entities.find(Pet.class, tag);
            Hibernate.initialize(((Owner) Hibernate.unproxy(pet.owner)).pets);
            return pet;
        }

        @Once(key = "#id")
        public Object wrapped(long id, Function<Owner, Object> wrap) {
            return wrap.apply(withPets(id));
        }

        @Once(key = "1")
        public Object untyped(Supplier<Object> body) {
            return body.get();
        }

        @Once
        public List<Visit> lateVisit(long id) {
            return IntStream.range(0, 50)
                    .mapToObj(day -> new Visit("day " + day, day < 49 ? null : withPets(id)))
                    .toList();
        }

        @Once
        public CompletableFuture<Owner> later(long id) {
            return CompletableFuture.completedFuture(withPets(id));
        }

        public Owner withPets(long id) {
            return entities.createQuery("from Owner o left join fetch o.pets where o.id = :id", Owner.class)
                    .setParameter("id", id)
                    .getSingleResult();
        }
    }

    @BeforeAll
    static void start() {
        context = Apps.start(Map.of(), Hibernation.class, Owners.class);
        owners = context.getBean(Owners.class);
        entities = SharedEntityManagerCreator.createSharedEntityManager(context.getBean(EntityManagerFactory.class));
        jdbc = new JdbcTemplate(context.getBean(DataSource.class));
    }

    @AfterAll
    static void stop() {
        context.close();
    }

    @BeforeEach
    void fill() {
        fill(jdbc);
        context.getBean(OnceCache.class).flush();
    }

    private static void fill(JdbcTemplate database) {
        database.execute("delete from Pet; delete from Owner; insert into Owner (id, city) values (1, 'Oslo');"
                + "insert into Pet (tag, name, owner_id) values (7, 'Rex', 1), (8, 'Tom', 1)");
    }

    private static String storedCity() {
        return jdbc.queryForObject("select city from Owner", String.class);
    }

    private static void write(Runnable work) {
        Jpa.inTransaction(context, false, () -> {
            work.run();
            return null;
        });
    }

    static Stream<Named<Supplier<Owner>>> finders() {
        return Stream.of(
                Named.of("plain", () -> owners.loaded(1)),
                Named.of("copy", () -> owners.copied(1)),
                Named.of("future", () -> owners.later(1).join()),
                Named.of("as Object", () -> (Owner) owners.wrapped(1, owner -> owner)),
                Named.of(
                        "in a Page",
                        () -> (Owner) ((Page<?>) owners.wrapped(1, owner -> new PageImpl<>(List.of(owner))))
                                .getContent()
                                .get(0)),
                Named.of("in an Optional", () -> (Owner) ((Optional<?>) owners.wrapped(1, Optional::of)).orElseThrow()),
                Named.of("in a record", () -> ((Visit) owners.wrapped(1, owner -> new Visit("Monday", owner))).owner()),
                Named.of("late in a list", () -> owners.lateVisit(1).get(49).owner()));
    }

    @ParameterizedTest
    @MethodSource("finders")
    void editInAWritingTransactionIsSavedAlthoughAResultIsCached(Supplier<Owner> find) {
        find.get();
        write(() -> find.get().city = "Bergen");
        assertThat(storedCity()).isEqualTo("Bergen");
    }

    @ParameterizedTest
    @MethodSource("finders")
    void editInAWritingTransactionIsSavedWhenNothingIsCached(Supplier<Owner> find) {
        write(() -> find.get().city = "Bergen");
        assertThat(storedCity()).isEqualTo("Bergen");
        assertThat(find.get().city).isEqualTo("Bergen");
    }

    @ParameterizedTest
    @MethodSource("finders")
    void unsavedEditReachesNoOtherCaller(Supplier<Owner> find) {
        Jpa.inView(context, () -> find.get().city = "first caller's");
        jdbc.update("update Owner set city = 'not cached'");
        find.get().pets.clear();
        Jpa.inView(context, () -> find.get().city = "later caller's");

        assertThat(find.get().city).isEqualTo("Oslo");
        assertThat(find.get().pets).hasSize(2);
    }

    @ParameterizedTest
    @MethodSource("finders")
    void onlyTheCallerWhoRanTheBodyGetsTheManagedEntity(Supplier<Owner> find) {
        assertThat(Jpa.inView(context, () -> List.of(entities.contains(find.get()), entities.contains(find.get()))))
                .containsExactly(true, false);
    }

    @Test
    void firstResultOfAnUntypedMethodIsNotCachedByAWritingTransaction() {
        write(() -> ((Owner) owners.untyped(() -> owners.withPets(1))).city = "Bergen");
        assertThat(((Owner) owners.untyped(() -> owners.withPets(1))).city).isEqualTo("Bergen");
    }

    @Test
    void callerWhoWaitedGetsACopy() throws Exception {
        Body body = new Body();
        Body.Gate gate = body.holdNext();
        Owner original = owners.withPets(1);
        Task<Object> runner = Task.start(() -> owners.wrapped(1, any -> body.run() > 0 ? original : null));
        gate.awaitEntered();
        Task<Object> waiter = Task.waiting(() -> owners.wrapped(1, null));
        gate.open();

        assertThat(runner.get()).isSameAs(original);
        assertThat(waiter.get()).isNotSameAs(original).extracting("city").isEqualTo("Oslo");
    }

    @Test
    void transactionScopeSharesTheManagedEntity() {
        write(() -> {
            assertThat(owners.perTransaction(1)).isSameAs(owners.perTransaction(1));
            owners.perTransaction(1).city = "Bergen";
        });
        assertThat(storedCity()).isEqualTo("Bergen");
        assertThat(Apps.counts(context, "owners", "perTransaction")).containsExactly(2L, 1L, 0L, 0L);
    }

    @Test
    void copyWithAnUnloadedCollectionIsMergedWithoutLosingIt() {
        Owner original = owners.lazy(1);
        Owner copy = owners.lazy(1);
        assertThat(copy).isNotSameAs(original);
        assertThat(Hibernate.isInitialized(copy.pets)).isFalse();

        copy.city = "Bergen";
        write(() -> entities.merge(copy));

        assertThat(storedCity()).isEqualTo("Bergen");
        assertThat(jdbc.queryForList("select name from Pet where owner_id = 1", String.class))
                .hasSize(2);
        assertThat(owners.lazy(1).city).isEqualTo("Oslo");
    }

    @Test
    void copyWithAnUnloadedProxyIsMergedWithoutLosingIt() {
        Pet original = Jpa.inView(context, () -> {
            Pet pet = owners.pet(7);
            pet.owner.getCity();
            return pet;
        });
        Pet copy = owners.pet(7);
        assertThat(copy.owner).isNotSameAs(original.owner);
        assertThatThrownBy(copy.owner::getCity).isInstanceOf(LazyInitializationException.class);

        copy.name = "Max";
        write(() -> entities.merge(copy));

        assertThat(jdbc.queryForObject("select name from Pet where tag = 7 and owner_id = 1", String.class))
                .isEqualTo("Max");
    }

    @Test
    void entityInASetOfItsOwnParentIsStillFoundThere() {
        owners.petAmongSiblings(7);
        jdbc.update("delete from Pet");
        Pet copy = owners.petAmongSiblings(7);
        assertThat(copy.owner.pets.contains(copy)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void callerWhoCouldLoadAnAssociationBypasses(boolean inView) {
        owners.lazy(1);
        Supplier<Integer> count = () -> owners.lazy(1).pets.size();
        assertThat(inView ? Jpa.inView(context, count) : Jpa.inTransaction(context, true, count))
                .isEqualTo(2);
    }

    @Test
    void bypassForAnAssociationDrawsOneWarningPerBean(CapturedOutput output) {
        try (var own = Apps.start(Map.of(), Hibernation.class, Owners.class)) {
            fill(new JdbcTemplate(own.getBean(DataSource.class)));
            for (int i = 0; i < 3; i++) {
                Jpa.inView(own, () -> own.getBean(Owners.class).lazy(1));
                Jpa.inView(own, () -> own.getBean(Owners.class).pet(7));
            }
            assertThat(Apps.counts(own, "owners", "pet")).containsExactly(0L, 1L, 0L, 2L);
        }
        assertThat(output.getAll())
                .containsOnlyOnce("is not cached for a caller with an open persistence context")
                .contains("Owner.pets is not loaded", "fetch join")
                .doesNotContain("JPA entity");
    }

    @Test
    void propertyRestoresOneSharedEntity(CapturedOutput output) {
        try (var own = Apps.start(Map.of("once.jpa.share-entities", true), Hibernation.class, Owners.class)) {
            fill(new JdbcTemplate(own.getBean(DataSource.class)));
            Owners shared = own.getBean(Owners.class);
            assertThat(shared.loaded(1)).isSameAs(Jpa.inTransaction(own, false, () -> shared.loaded(1)));
        }
        assertThat(output.getAll()).containsOnlyOnce("all callers share that one object");
    }
}

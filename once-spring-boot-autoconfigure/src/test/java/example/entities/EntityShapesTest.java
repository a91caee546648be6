package example.entities;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceScope;
import example.support.Apps;
import example.support.Jpa;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Tuple;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.data.domain.OffsetScrollPosition;
import org.springframework.data.domain.Window;
import org.springframework.data.projection.SpelAwareProxyProjectionFactory;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.SharedEntityManagerCreator;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** Parts of entities, large graphs of them, and entities in request scope. */
@ExtendWith(OutputCaptureExtension.class)
class EntityShapesTest {

    private static final int ROWS = 300;

    private static ConfigurableApplicationContext context;
    private static Source source;
    private static EntityManager entities;
    private static JdbcTemplate jdbc;

    @Embeddable
    public static class Address {
        String city;
    }

    @Entity(name = "Shop")
    public static class Shop {
        @Id
        Long id;

        String name;

        @Embedded
        Address address;

        @ElementCollection
        Set<String> tags = new HashSet<>();

        @OneToMany(mappedBy = "shop", fetch = FetchType.EAGER)
        Set<Line> lines = new HashSet<>();
    }

    @Embeddable
    public static class LineKey implements Serializable {
        private static final long serialVersionUID = 1L;

        Long shopId;
        Long place;

        @Override
        public boolean equals(Object other) {
            return other instanceof LineKey key
                    && Objects.equals(shopId, key.shopId)
                    && Objects.equals(place, key.place);
        }

        @Override
        public int hashCode() {
            return Objects.hash(shopId, place);
        }
    }

    /** Its fields sort so that the cycle through its shop comes before its id. */
    @Entity(name = "Line")
    public static class Line {
        @EmbeddedId
        LineKey ticket;

        @ManyToOne
        @MapsId("shopId")
        Shop shop;

        @Override
        public boolean equals(Object other) {
            return other instanceof Line line && Objects.equals(ticket, line.ticket);
        }

        @Override
        public int hashCode() {
            return Objects.hashCode(ticket);
        }
    }

    /** It has no equals. */
    @Entity(name = "Person")
    public static class Person {
        @Id
        Long id;

        @ManyToOne(fetch = FetchType.LAZY)
        Person previous;

        @ManyToMany
        Set<Person> friends = new HashSet<>();
    }

    public interface View {
        Object getValue();
    }

    static class Hibernation {
        @Bean
        DataSource dataSource() {
            return Jpa.h2();
        }

        @Bean
        LocalContainerEntityManagerFactoryBean entityManagerFactory(DataSource source) {
            return Jpa.factory(source, Map.of(), Shop.class, Address.class, Line.class, LineKey.class, Person.class);
        }

        @Bean
        JpaTransactionManager transactionManager(EntityManagerFactory factory) {
            return new JpaTransactionManager(factory);
        }
    }

    static class Source {
        @Once(key = "1")
        public <T> T get(Supplier<T> body) {
            return body.get();
        }

        @Once(key = "1", scope = OnceScope.REQUEST)
        public <T> T perRequest(Supplier<T> body) {
            return body.get();
        }
    }

    @BeforeAll
    static void start() {
        context = Apps.start(Map.of(), Hibernation.class, Source.class);
        source = context.getBean(Source.class);
        entities = SharedEntityManagerCreator.createSharedEntityManager(context.getBean(EntityManagerFactory.class));
        jdbc = new JdbcTemplate(context.getBean(DataSource.class));
        jdbc.execute(
                "insert into Shop (id) values (1); insert into Line (shop_id, place) values (1, 1), (1, 2), (1, 3);"
                        + "insert into Person (id, previous_id) select x, nullif(x - 1, 0) from system_range(1, " + ROWS
                        + ");"
                        + "insert into Person_Person (Person_id, friends_id) select a.id, b.id from Person a join Person b on abs(a.id - b.id) in (1, 7)");
    }

    @AfterAll
    static void stop() {
        context.close();
    }

    @BeforeEach
    void fill() {
        jdbc.execute("update Shop set name = 'old', city = 'Oslo'; delete from Shop_tags");
        context.getBean(OnceCache.class).flush();
    }

    private static Shop shop() {
        return entities.find(Shop.class, 1L);
    }

    private static Set<String> tags() {
        Set<String> tags = shop().tags;
        Hibernate.initialize(tags);
        return tags;
    }

    private static List<Line> lines() {
        return entities.createQuery("from Line", Line.class).getResultList();
    }

    private static <T> T read(Supplier<T> work) {
        return Jpa.inTransaction(context, true, work);
    }

    private static <T> T write(Supplier<T> work) {
        return Jpa.inTransaction(context, false, work);
    }

    /** What a second caller gets, whose body would fail. */
    private static <T> T hit(Supplier<T> body) {
        T original = source.get(() -> read(body));
        T copy = source.get(null);
        assertThat(copy).isNotSameAs(original);
        return copy;
    }

    private static void request(Runnable work) {
        var request = new ServletRequestAttributes(new MockHttpServletRequest());
        RequestContextHolder.setRequestAttributes(request);
        try {
            work.run();
        } finally {
            request.requestCompleted();
            RequestContextHolder.resetRequestAttributes();
        }
    }

    private static void requestInView(Runnable work) {
        request(() -> Jpa.inView(context, () -> {
            work.run();
            return null;
        }));
    }

    @Test
    void editOfAReturnedCollectionIsSaved() {
        write(() -> source.get(EntityShapesTest::tags).add("on a miss"));
        source.get(() -> read(EntityShapesTest::tags));
        write(() -> source.get(EntityShapesTest::tags).add("on a hit"));
        assertThat(jdbc.queryForList("select tags from Shop_tags", String.class))
                .containsOnly("on a miss", "on a hit");
    }

    @Test
    void editOfAReturnedEmbeddableIsSaved() {
        source.get(() -> shop().address);
        write(() -> source.get(() -> shop().address).city = "Bergen");
        assertThat(jdbc.queryForObject("select city from Shop", String.class)).isEqualTo("Bergen");
    }

    @Test
    void unsavedEditOfAnEmbeddableReachesNoOtherCaller() {
        source.get(() -> shop().address).city = "Bergen";
        assertThat(source.<Address>get(null).city).isEqualTo("Oslo");
    }

    private static View view(Object value) {
        return new SpelAwareProxyProjectionFactory().createProjection(View.class, Map.of("value", value));
    }

    @Test
    void projectionThatHoldsAnEntityIsNotCached(CapturedOutput output) {
        source.get(() -> List.of(view(shop())));
        assertThat(source.get(() -> "ran again")).isEqualTo("ran again");
        assertThat(output.getAll()).containsOnlyOnce("cannot be copied");
    }

    @Test
    void projectionOfPlainValuesIsCached() {
        View first = source.get(() -> view("plain"));
        assertThat(source.<View>get(null)).isSameAs(first);
    }

    @Test
    void entityThatHashesOnAnEmbeddedIdIsFoundInItsParent() {
        List<Line> copy = hit(EntityShapesTest::lines);
        assertThat(copy).hasSize(3).allMatch(line -> line.shop.lines.contains(line));
    }

    @Test
    void longWebOfEntitiesIsCopiedWhole() {
        Person last = hit(
                () -> entities.createQuery("from Person p left join fetch p.friends order by p.id desc", Person.class)
                        .getResultList()
                        .get(0));
        List<Person> all =
                Stream.iterate(last, Objects::nonNull, each -> each.previous).toList();
        assertThat(all.stream().map(each -> each.id).sorted())
                .containsExactlyElementsOf(
                        LongStream.rangeClosed(1, ROWS).boxed().toList());
        assertThat(all).allMatch(each -> each.friends.size() >= 2 && all.containsAll(each.friends));
        assertThat(all).allMatch(each -> each.friends.stream().allMatch(friend -> friend.friends.contains(each)));
    }

    @Test
    void windowOverASubListIsCached() {
        Window<Line> copy =
                hit(() -> Window.from(lines().subList(0, 2), OffsetScrollPosition.positionFunction(0), true));
        assertThat(copy.getContent()).hasSize(2);
        assertThat(copy.hasNext()).isTrue();
    }

    @Test
    void subListInAnOptionalIsCached() {
        Optional<List<Line>> copy = hit(() -> Optional.of(lines().subList(0, 2)));
        assertThat(copy.orElseThrow()).hasSize(2);
    }

    @Test
    void eachCallerOfATupleGetsAnEntityOfItsOwn() {
        List<Tuple> copy = hit(() -> entities.createQuery("select s as shop, s.name as name from Shop s", Tuple.class)
                .getResultList());
        copy.get(0).get("shop", Shop.class).name = "edited";
        assertThat(source.<List<Tuple>>get(null).get(0).get("shop", Shop.class).name)
                .isEqualTo("old");
    }

    @Test
    void requestSavesAnEditOfItsSecondAnswer() {
        requestInView(() -> {
            source.perRequest(EntityShapesTest::shop);
            source.<Shop>perRequest(null).name = "new";
            write(() -> null);
        });
        assertThat(jdbc.queryForObject("select name from Shop", String.class)).isEqualTo("new");
    }

    static Stream<Named<Supplier<Object>>> managed() {
        return Stream.of(
                Named.of("an entity with a lazy association", EntityShapesTest::shop),
                Named.of("a list", EntityShapesTest::lines),
                Named.of("an embeddable", () -> shop().address),
                Named.of("a collection that is not loaded", () -> shop().tags));
    }

    @ParameterizedTest
    @MethodSource("managed")
    void eachRequestRunsOnceAndKeepsWhatItsContextManages(Supplier<Object> body) {
        for (int i = 0; i < 2; i++) {
            requestInView(() -> {
                Object first = source.perRequest(body);
                assertThat(source.<Object>perRequest(null) == first).isTrue();
            });
        }
    }

    @Test
    void requestThatClearedItsContextGetsAnEntityThatCanStillLoad() {
        requestInView(() -> {
            source.perRequest(EntityShapesTest::shop);
            entities.clear();
            assertThat(entities.contains(source.perRequest(EntityShapesTest::shop)))
                    .isTrue();
        });
    }

    @Test
    void requestWhoseContextHasClosedGetsACopy() {
        request(() -> {
            read(() -> source.perRequest(EntityShapesTest::shop)).name = "never saved";
            assertThat(source.<Shop>perRequest(null).name).isEqualTo("old");
        });
    }
}

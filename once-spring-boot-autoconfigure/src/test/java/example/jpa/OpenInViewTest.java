package example.jpa;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import example.support.Body;
import example.support.Boot;
import example.support.Task;
import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.hibernate.Session;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackage;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.jpa.EntityManagerFactoryBuilder;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** Hibernate behind Tomcat, with Boot's default of one persistence context for each request. */
class OpenInViewTest {

    private static final Body BODY = new Body();
    private static final Map<String, Callable<?>> HANDLERS = new ConcurrentHashMap<>();

    private static Boot boot;
    private static Items items;
    private static Prices prices;
    private static Offers offers;
    private static TransactionTemplate transactions;

    @AutoConfigurationPackage
    @RestController
    static class Pages {
        @GetMapping("/{name}")
        String handle(@PathVariable String name) throws Exception {
            return String.valueOf(HANDLERS.remove(name).call());
        }
    }

    static class Prices {
        @Autowired
        Items items;

        @Once(tags = "item:#{#id}")
        @Transactional(readOnly = true)
        public long price(long id) {
            BODY.run();
            return items.findById(id).orElseThrow().price;
        }

        @Once
        public long fees(long id) {
            return items.findById(id).orElseThrow().fees.size();
        }

        @Once
        public CompletableFuture<Long> later(long id) {
            return CompletableFuture.completedFuture(items.findById(id).orElseThrow().price);
        }

        @Once
        public String currency() {
            return "EUR";
        }

        @Once(transactional = false)
        public int unrelated() {
            return BODY.run();
        }

        @OnceFlush(tags = "item:#{#id}")
        @Transactional
        public long save(long id, long price) {
            items.findById(id).orElseThrow().price = price;
            return price;
        }
    }

    static class Offers {
        @Autowired
        Prices prices;

        @Autowired
        Items items;

        @Once(transactional = false)
        public long offer(long id) {
            return prices.price(id);
        }

        @Once
        public String label(long id) {
            return items.findById(id).orElseThrow().price + " " + prices.currency();
        }

        @Once(scope = OnceScope.REQUEST)
        public int perRequest() {
            prices.fees(1);
            return BODY.run();
        }

        @Once
        public void warmUp() {
            prices.fees(1);
            BODY.run();
        }
    }

    @BeforeAll
    static void start() {
        String security = ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                .filter(name -> name.matches(".*\\.(security|redis)\\..*"))
                .collect(Collectors.joining(","));
        boot = new Boot(
                WebApplicationType.SERVLET,
                List.of(Pages.class, Prices.class, Offers.class),
                "spring.autoconfigure.exclude=" + security);
        items = boot.context().getBean(Items.class);
        prices = boot.context().getBean(Prices.class);
        offers = boot.context().getBean(Offers.class);
        transactions = boot.context().getBean(TransactionTemplate.class);
    }

    @AfterAll
    static void stop() {
        boot.close();
    }

    @BeforeEach
    void twoItemsAtTen() {
        for (long id = 1; id <= 2; id++) {
            Item item = new Item();
            item.id = id;
            item.price = 10;
            items.save(item);
        }
        boot.context().getBean(OnceCache.class).flush();
    }

    private static String request(Callable<?> handler) {
        String name = UUID.randomUUID().toString();
        HANDLERS.put(name, handler);
        return boot.get("/" + name);
    }

    /** A request that has loaded item 1, and does something with it first. */
    private static String request(Consumer<Item> first, Callable<?> handler) {
        return request(() -> {
            first.accept(items.findById(1L).orElseThrow());
            return handler.call();
        });
    }

    private static void anotherRequestSaves(long id) {
        request(() -> prices.save(id, 20));
    }

    private static int runsOf(Runnable requests) {
        int before = BODY.runs();
        requests.run();
        return BODY.runs() - before;
    }

    private static int runsOfTwoRequests(Consumer<Item> first, Callable<?> handler) {
        return runsOf(() -> List.of(1, 2).forEach(each -> request(first, handler)));
    }

    @Test
    void cleanRequestSharesItsResult() {
        assertThat(runsOfTwoRequests(item -> item.fees.size(), () -> prices.price(1)))
                .isOne();
    }

    @Test
    void entityFromBeforeAFlushAnswersOnlyItsRequest() {
        assertThat(request(item -> anotherRequestSaves(1), () -> prices.price(1)))
                .isEqualTo("10");
        assertThat(request(() -> prices.price(1))).isEqualTo("20");
    }

    @Test
    void commitDoesNotShareAnEntityFromBeforeAFlush() {
        assertThat(request(item -> anotherRequestSaves(1), () -> transactions.execute(status -> prices.price(1))))
                .isEqualTo("10");
        assertThat(request(() -> prices.price(1))).isEqualTo("20");
    }

    @Test
    void flushOfAnInnerResultCountsThoughThatIsAHit() {
        String stale = request(
                item -> request(() -> {
                    prices.save(1, 20);
                    boot.context().getBean(OnceCache.class).flush("prices", "currency");
                    return prices.currency();
                }),
                () -> offers.label(1));

        assertThat(stale).isEqualTo("10 EUR");
        assertThat(request(() -> offers.label(1))).isEqualTo("20 EUR");
    }

    @Test
    void flushOfAnotherItemStopsNoSharing() {
        assertThat(runsOfTwoRequests(item -> anotherRequestSaves(2), () -> prices.price(1)))
                .isOne();
    }

    @Test
    void requestThatHeldNoEntityAtTheFlushShares() {
        request(() -> {
            anotherRequestSaves(1);
            return prices.price(1);
        });

        assertThat(runsOf(() -> assertThat(request(() -> prices.price(1))).isEqualTo("20")))
                .isZero();
    }

    @Test
    void unsavedEditAnswersOnlyItsRequest() {
        assertThat(request(item -> item.price = 1, () -> prices.price(1))).isEqualTo("1");
        assertThat(request(() -> prices.price(1))).isEqualTo("10");
    }

    @Test
    void unsavedEditOfACollectionAnswersOnlyItsRequest() {
        assertThat(request(item -> item.fees.add(5L), () -> prices.fees(1))).isEqualTo("1");
        assertThat(request(item -> item.fees = List.of(5L, 6L), () -> prices.fees(1)))
                .isEqualTo("2");
        assertThat(request(() -> prices.fees(1))).isEqualTo("0");
    }

    @Test
    void editOfAReadOnlyEntityAnswersOnlyItsRequest() {
        Consumer<Item> edit = item -> {
            boot.context().getBean(EntityManager.class).unwrap(Session.class).setReadOnly(item, true);
            item.price = 1;
        };

        assertThat(request(edit, () -> prices.price(1))).isEqualTo("1");
        assertThat(request(() -> prices.price(1))).isEqualTo("10");
    }

    @Test
    void unsavedEditStaysOutOfAFuture() {
        assertThat(request(item -> item.price = 1, () -> prices.later(1).join()))
                .isEqualTo("1");
        assertThat(request(() -> prices.later(1).join())).isEqualTo("10");
    }

    @Test
    void unsavedEditStaysOutOfAnOuterResult() {
        assertThat(request(item -> item.price = 1, () -> offers.offer(1))).isEqualTo("1");
        assertThat(request(() -> offers.offer(1))).isEqualTo("10");
    }

    @Test
    void editThatACommitSavesIsShared() {
        request(item -> item.price = 7, () -> transactions.execute(status -> prices.price(1)));

        assertThat(runsOf(() -> assertThat(request(() -> prices.price(1))).isEqualTo("7")))
                .isZero();
    }

    @Test
    void nobodyWaitsForARequestWithAnEdit() throws Exception {
        Body.Gate gate = BODY.holdNext();
        Task<String> editor = Task.start(() -> request(item -> item.price = 1, () -> prices.price(1)));
        gate.awaitEntered();

        assertThat(Task.start(() -> request(() -> prices.price(1))).get()).isEqualTo("10");
        gate.open();
        assertThat(editor.get()).isEqualTo("1");
        assertThat(request(() -> prices.price(1))).isEqualTo("10");
    }

    @Test
    void nobodyJoinsARequestFromBeforeAFlush() throws Exception {
        Body.Gate gate = BODY.holdNext();
        Task<String> stale = Task.start(() -> request(item -> anotherRequestSaves(1), () -> prices.price(1)));
        gate.awaitEntered();
        // Only the run's own tag shows that the flush reached it.
        Task<Long> other = Task.start(() -> prices.price(1));
        assertThat(other.get()).isEqualTo(20);
        gate.open();

        assertThat(stale.get()).isEqualTo("10");
        assertThat(prices.price(1)).isEqualTo(20);
    }

    @Test
    void requestWithAnEditStillGetsHits() {
        request(() -> prices.price(1));

        assertThat(request(item -> item.price = 1, () -> prices.price(1))).isEqualTo("10");
    }

    @Test
    void methodThatIsNotTransactionalIgnoresEdits() {
        assertThat(runsOfTwoRequests(item -> item.price = 1, prices::unrelated)).isOne();
    }

    @Test
    void requestScopeIgnoresEdits() {
        assertThat(request(item -> item.price = 1, () -> offers.perRequest() == offers.perRequest()))
                .isEqualTo("true");
    }

    @Test
    void voidMethodRunsOnceDespiteEdits() {
        assertThat(runsOfTwoRequests(item -> item.price = 1, () -> {
                    offers.warmUp();
                    return "";
                }))
                .isOne();
    }

    @Test
    void lookForEditsCallsNoEntityCallback() {
        assertThat(request(
                        item -> item.price = 1,
                        () -> prices.price(1) + " " + items.findById(1L).orElseThrow().updates))
                .isEqualTo("1 0");
    }

    @Test
    void applicationsOwnInitializerStillRuns() {
        LocalContainerEntityManagerFactoryBean factory = boot.context()
                .getBean(EntityManagerFactoryBuilder.class)
                .dataSource(new DriverManagerDataSource("jdbc:h2:mem:"))
                .packages(Item.class)
                .build();
        factory.setEntityManagerInitializer(manager -> manager.setProperty("own", "set"));
        boot.context().getAutowireCapableBeanFactory().initializeBean(factory, "second");

        try (EntityManager manager = factory.getObject().createEntityManager()) {
            assertThat(manager.getProperties()).containsKeys("own", "dev.once.opened");
        } finally {
            factory.destroy();
        }
    }
}

package example.jpa;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceContext;
import jakarta.persistence.PreUpdate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

/** Once reads Hibernate's persistence context, and each Boot brings another Hibernate. */
@Tag("own-context")
class OpenInViewTest {

    private static final Map<String, Consumer<Item>> STEPS = new ConcurrentHashMap<>();
    private static final AtomicInteger RUNS = new AtomicInteger();
    private static final AtomicInteger UPDATES = new AtomicInteger();

    private static ConfigurableApplicationContext context;

    @Entity(name = "Item")
    public static class Item {
        @Id
        long id = 1;

        long price;

        @ElementCollection
        List<Long> fees = new ArrayList<>();

        @PreUpdate
        void countUpdate() {
            UPDATES.incrementAndGet();
        }
    }

    static class Prices {
        @PersistenceContext
        EntityManager entities;

        @Once
        @Transactional(readOnly = true)
        public long total() {
            RUNS.incrementAndGet();
            Item item = load();
            return item.price + item.fees.stream().mapToLong(Long::longValue).sum();
        }

        @Transactional(readOnly = true)
        public Item load() {
            return entities.find(Item.class, 1L);
        }

        @OnceFlush
        @Transactional
        public void save(long price) {
            Item item = new Item();
            item.price = price;
            entities.merge(item);
        }
    }

    @EnableAutoConfiguration
    @RestController
    static class Shop {
        @GetMapping("/{step}")
        String total(@PathVariable("step") String step) {
            STEPS.remove(step).accept(prices().load());
            return String.valueOf(prices().total());
        }

        @Bean
        SecurityFilterChain requests(HttpSecurity http) throws Exception {
            return http.authorizeHttpRequests(requests -> requests.anyRequest().permitAll())
                    .build();
        }
    }

    @BeforeAll
    static void start() {
        context = new SpringApplication(Shop.class, Prices.class)
                .run("--spring.autoconfigure.exclude=", "--once.cluster.enabled=false");
    }

    @AfterAll
    static void stop() {
        context.close();
    }

    @BeforeEach
    void priceOfTen() {
        prices().save(10);
        context.getBean(OnceCache.class).flush();
        RUNS.set(0);
        UPDATES.set(0);
    }

    private static Prices prices() {
        return context.getBean(Prices.class);
    }

    /** A request that loads the item, takes a step, and asks for the total. */
    private static String request(Consumer<Item> step) {
        String name = UUID.randomUUID().toString();
        STEPS.put(name, step);
        return RestClient.create("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port"))
                .get()
                .uri("/" + name)
                .retrieve()
                .body(String.class);
    }

    @Test
    void cleanRequestSharesItsResult() {
        assertThat(List.of(request(item -> item.fees.size()), request(item -> {})))
                .containsOnly("10");
        assertThat(RUNS).hasValue(1);
    }

    @Test
    void entityFromBeforeAFlushAnswersOnlyItsRequest() {
        assertThat(request(item -> request(other -> prices().save(20)))).isEqualTo("10");
        assertThat(request(item -> {})).isEqualTo("20");
    }

    @Test
    void unsavedEditAnswersOnlyItsRequest() {
        assertThat(request(item -> item.price = 1)).isEqualTo("1");
        assertThat(request(item -> {})).isEqualTo("10");
    }

    @Test
    void unsavedEditOfACollectionAnswersOnlyItsRequest() {
        assertThat(request(item -> item.fees.add(5L))).isEqualTo("15");
        assertThat(request(item -> {})).isEqualTo("10");
    }

    @Test
    void lookForEditsCallsNoEntityCallback() {
        request(item -> item.price = 1);

        assertThat(UPDATES).hasValue(0);
    }
}

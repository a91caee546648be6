package example.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.autoconfigure.OnceAutoConfiguration;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import example.support.Tenant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** A child context's results are made from its parent's, and in its parent's transactions. */
class ParentContextTest {
    private final ConfigurableApplicationContext parent =
            Apps.start(Map.of(), Database.class, Body.class, Tenant.class, Prices.class);
    private final AnnotationConfigApplicationContext child = new AnnotationConfigApplicationContext();
    private final Prices prices = parent.getBean(Prices.class);
    private final TransactionTemplate transactions = parent.getBean(TransactionTemplate.class);
    private Offers offers;

    static class Prices {
        @Autowired
        JdbcTemplate jdbc;

        @Autowired
        Tenant tenant;

        @Once(tags = "prices")
        public int price() {
            return jdbc.queryForObject("select cents from price where sku = 'A'", Integer.class);
        }

        @Once(varyBy = "tenant")
        public String currency() {
            return tenant.current();
        }
    }

    static class Offers {
        @Autowired
        Body body;

        @Once(key = "0", tags = "offers")
        public String offer(Supplier<?> uses) {
            return body.run() + ":" + uses.get();
        }
    }

    @BeforeEach
    void start() {
        child.setParent(parent);
        Apps.register(child, Offers.class);
        child.register(OnceAutoConfiguration.class);
        child.refresh();
        offers = child.getBean(Offers.class);
    }

    @AfterEach
    void close() {
        child.close();
        parent.close();
    }

    @Test
    void resultIsKeyedByAContributorOfTheParent() {
        Tenant tenant = parent.getBean(Tenant.class);

        assertThat(Stream.of("eu", "us", "eu").map(name -> tenant.as(name, () -> offers.offer(prices::currency))))
                .containsExactly("1:eu", "2:us", "1:eu");
    }

    @Test
    void commitSharesAResultMadeFromTheParents() {
        transactions.executeWithoutResult(status -> offers.offer(prices::price));

        assertThat(offers.offer(prices::price)).isEqualTo("1:10");
    }

    @Test
    void transactionReadsItsOwnWriteAfterAFlushInTheChild() {
        int seen = transactions.execute(status -> {
            parent.getBean(JdbcTemplate.class).update("update price set cents = 11");
            child.getBean(OnceCache.class).flushTag("prices");
            assertThat(CompletableFuture.supplyAsync(prices::price).join()).isEqualTo(10);
            return prices.price();
        });

        assertThat(seen).isEqualTo(11);
    }

    @Test
    void transactionThatBeganBeforeAFlushSharesNothingInTheChild() {
        transactions.executeWithoutResult(status -> {
            CompletableFuture.runAsync(() -> child.getBean(OnceCache.class).flushTag("offers"))
                    .join();
            offers.offer(() -> "old snapshot");
        });

        assertThat(offers.offer(() -> "new")).isEqualTo("2:new");
    }
}

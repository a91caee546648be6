package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import example.support.Tenant;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.support.PropertiesLoaderUtils;

/** Each {@code format-v*.properties} is what that format wrote. None is ever regenerated: later versions must read it as it is. */
@Tag("redis")
class StoredFormatTest {

    @RegisterExtension
    final Fleet fleet = new Fleet();

    enum Tier {
        GOLD
    }

    record Customer(UUID id, Tier tier) {}

    record Offer(String name, BigDecimal price, Instant until, List<Tier> tiers) {}

    static class Offers {

        @Once(scope = OnceScope.CLUSTER, ttl = "1h", tags = "prices")
        public Offer best(Customer customer, Map<String, List<Integer>> basket, LocalDate day, double weight) {
            return new Offer("run " + Fleet.body.run(), new BigDecimal("9.90"), Instant.EPOCH, List.of(Tier.GOLD));
        }
    }

    @Test
    void readsWhatVersionOneStored() throws Exception {
        Fleet.Node node = startWith("format-v1.properties");

        assertThat(best(node)).isEqualTo(new Offer("run 1", new BigDecimal("9.90"), Instant.EPOCH, List.of(Tier.GOLD)));
        assertThat(Fleet.body.runs()).isZero();
        assertThat(node.cache().isEnabled("quotes")).isFalse();
    }

    @Test
    void anyLaterFlushTakesAValueOfVersionOne() throws Exception {
        Fleet.Node node = startWith("format-v1.properties");
        Fleet.Node writer = fleet.node(List.of(Stock.class));
        best(node);

        writer.cache().flushTag("item:unrelated");
        Fleet.eventually(() -> node.cache().count() == 0);

        // It starts afterwards, so it knows of the flush from Redis alone.
        Fleet.body.failNext(new IllegalStateException());
        assertThatIllegalStateException().isThrownBy(() -> best(fleet.node(List.of(Offers.class))));
        assertThat(best(node).name()).isEqualTo("run 2");
    }

    @Test
    void valueOfVersionOneIsNotReadOnceItsMethodIsFoundToVary() throws Exception {
        Fleet.Node node = startWith("format-v1.properties");
        Fleet.body.next(LocaleContextHolder::getLocale);
        node.bean(Offers.class).best(new Customer(new UUID(3, 4), Tier.GOLD), Map.of(), LocalDate.EPOCH, 0);

        assertThat(best(node).name()).isEqualTo("run 2");
    }

    @Test
    void readsWhatVersionTwoStored() throws Exception {
        Fleet.Node node = startWith("format-v2.properties");
        Shelves shelves = node.bean(Shelves.class);

        assertThat(node.bean(Tenant.class)
                        .as(
                                "acme",
                                () -> Stream.of("kept", "flushed by key", "flushed by tag")
                                        .map(shelves::label)
                                        .toList()))
                .containsExactly("kept: 101", "flushed by key: 1", "flushed by tag: 2");
        assertThat(node.cache().isEnabled("quotes")).isFalse();

        node.cache().flushTag("item:kept");
        assertThat(node.bean(Tenant.class).as("acme", () -> shelves.label("kept")))
                .isEqualTo("kept: 3");
    }

    private Fleet.Node startWith(String file) throws IOException {
        PropertiesLoaderUtils.loadProperties(new ClassPathResource(file)).forEach((name, value) -> {
            String[] keyAndField = name.toString().split("/", 2);
            if (keyAndField.length == 2) {
                fleet.redis().opsForHash().put(keyAndField[0], keyAndField[1], value);
            } else if (name.equals(Fleet.RECORD)) {
                fleet.redis()
                        .opsForList()
                        .rightPushAll(Fleet.RECORD, value.toString().split(","));
            } else {
                fleet.redis().opsForValue().set(keyAndField[0], value.toString(), Duration.ofMinutes(30));
            }
        });
        return fleet.node(List.of(Offers.class, Quotes.class, Stock.class, Shelves.class));
    }

    private static Offer best(Fleet.Node node) {
        return node.bean(Offers.class)
                .best(
                        new Customer(new UUID(1, 2), Tier.GOLD),
                        Map.of("pens", List.of(1, 2), "ink", List.of()),
                        LocalDate.of(2026, 1, 2),
                        0.1);
    }

    static class Stock {
        @Once(tags = "item:#{#sku}", varyBy = "tenant")
        public int count(String sku) {
            return Fleet.body.run();
        }

        @OnceFlush(method = "count", key = "#sku")
        public void restock(String sku) {}
    }

    static class Shelves {
        @Autowired
        Stock stock;

        @Once(scope = OnceScope.CLUSTER, ttl = "1h")
        public String label(String sku) {
            return sku + ": " + stock.count(sku);
        }
    }
}

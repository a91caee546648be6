package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceScope;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.support.PropertiesLoaderUtils;

/** {@code format-v1.properties} is what version 1 wrote. It is never regenerated: later versions must read it as it is. */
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
        Properties sample = PropertiesLoaderUtils.loadProperties(new ClassPathResource("format-v1.properties"));
        sample.forEach((name, value) -> {
            String[] keyAndField = name.toString().split("/", 2);
            if (keyAndField.length == 2) {
                fleet.redis().opsForHash().put(keyAndField[0], keyAndField[1], value);
            } else {
                fleet.redis().opsForValue().set(keyAndField[0], value.toString(), Duration.ofMinutes(30));
            }
        });
        Fleet.Node node = fleet.node(List.of(Offers.class, Quotes.class));

        Offer offer = node.context()
                .getBean(Offers.class)
                .best(
                        new Customer(new UUID(1, 2), Tier.GOLD),
                        Map.of("pens", List.of(1, 2), "ink", List.of()),
                        LocalDate.of(2026, 1, 2),
                        0.1);

        assertThat(offer).isEqualTo(new Offer("run 1", new BigDecimal("9.90"), Instant.EPOCH, List.of(Tier.GOLD)));
        assertThat(Fleet.body.runs()).isZero();
        assertThat(node.cache().isEnabled("quotes")).isFalse();
    }
}

package example.full;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.OnceCache;
import dev.once.function.Memo;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class CallsTest {

    private final Quotes quotes = Node.SHARED.bean(Quotes.class);
    private final OnceCache cache = Node.SHARED.bean(OnceCache.class);

    @Test
    void resultLastsUntilItsKeyIsFlushed() {
        UUID first = quotes.quote("A");
        UUID other = quotes.quote("B");
        assertThat(quotes.quote("A")).isEqualTo(first).isNotEqualTo(other);

        quotes.reprice("A");

        assertThat(quotes.quote("A")).isNotEqualTo(first);
        assertThat(quotes.quote("B")).isEqualTo(other);
    }

    @Test
    void expressionsHoldBeforeAndAfterSpelCompilesThem() {
        UUID first = quotes.forOrder(new Quotes.Order("A", 1));
        for (int quantity = 2; quantity < 500; quantity++) {
            assertThat(quotes.forOrder(new Quotes.Order("A", quantity))).isEqualTo(first);
        }
        assertThat(quotes.forOrder(new Quotes.Order("A", 0))).isNotEqualTo(first);
        assertThat(quotes.forOrder(new Quotes.Order("B", 1))).isNotEqualTo(first);
    }

    @Test
    void publishersRememberTheirOutcome() {
        assertThat(quotes.mono("A").block())
                .isEqualTo(quotes.mono("A").block())
                .isNotEqualTo(quotes.mono("B").block());
        assertThat(quotes.flux("A").collectList().block())
                .hasSize(3)
                .isEqualTo(quotes.flux("A").collectList().block());
    }

    @Test
    void requestScopeLastsForOneRequest() throws Exception {
        String[] first = Node.SHARED.send("GET", "/twice").body().split(" ");

        assertThat(first).hasSize(2).containsOnly(first[0]);
        assertThat(Node.SHARED.send("GET", "/twice").body()).doesNotContain(first[0]);
    }

    @Test
    void functionIsKeyedByItsCapturesAndForgottenWithItsOwner() {
        String first = label("A");
        assertThat(label("A")).isEqualTo(first).isNotEqualTo(label("B"));

        assertThat(cache.forget(this)).isEqualTo(2);

        assertThat(label("A")).isNotEqualTo(first);
    }

    private String label(String sku) {
        return Memo.once(this, () -> sku + UUID.randomUUID());
    }
}

package dev.once.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.once.sample.support.Answer;
import dev.once.sample.support.Sample;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class BasketsTest {

    @AutoClose
    private static final Sample SAMPLE = Sample.start();

    @Test
    void totalIsTheSumOfItsQuotes() {
        Answer basket = SAMPLE.get("/basket?skus=A-100,A-100").ok();

        assertThat(basket.json().get("total").asDouble()).isEqualTo(68.80);
        assertThat(basket.json().findValuesAsString("quoteId")).hasSize(2).containsOnly(SAMPLE.quoteId("A-100"));
    }

    @Test
    void spellingsAndOrdersShareABasket() {
        assertThat(basketId("b-200,%20a-100")).isEqualTo(basketId("A-100,B-200"));
    }

    @Test
    void newPriceChangesTheBasketsThatHoldItAndNoOther() {
        Answer before = SAMPLE.get("/basket?skus=A-100,B-100").ok();
        String other = basketId("A-100,A-200");

        SAMPLE.put("/prices/B-100", "{\"listPrice\":100}").ok();

        JsonNode after = SAMPLE.get("/basket?skus=A-100,B-100").ok().json();
        double price = SAMPLE.get("/quotes/B-100").json().get("price").asDouble();
        assertThat(price).isLessThan(100);
        assertThat(after.get("total").asDouble()).isCloseTo(34.40 + price, within(0.001));
        assertThat(after.at("/quotes/0")).isEqualTo(before.json().at("/quotes/0"));
        assertThat(basketId("A-100,A-200")).isEqualTo(other);
    }

    @Test
    void productsTagFlushesTheBasketsThatHoldItAndNoOther() {
        String flushed = basketId("A-100,B-200");
        String other = basketId("A-100,A-200");

        SAMPLE.delete("/actuator/once?tags=product:B-200").ok();

        assertThat(basketId("A-100,B-200")).isNotEqualTo(flushed);
        assertThat(basketId("A-100,A-200")).isEqualTo(other);
    }

    @Test
    void endpointShowsThatBasketsFollowQuotes() {
        basketId("A-100");

        assertThat(SAMPLE.get("/actuator/once/basketService").json().at("/methods/basket/follows"))
                .hasToString("[\"quoteService.quote\"]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /basket                  | 400 | 1 to 20 SKUs
            /basket?skus=            | 400 | 1 to 20 SKUs
            /basket?skus=A-100,      | 400 | such as A-100
            /basket?skus=A100        | 400 | such as A-100
            /basket?skus=A-100,Z-999 | 404 | Z-999
            """)
    void badBasketIsRefusedWithItsReason(String path, int status, String reason) {
        Answer answer = SAMPLE.get(path);

        assertThat(answer.status()).isEqualTo(status);
        assertThat(answer.field("detail")).contains(reason);
    }

    @Test
    void basketHoldsAtMostTwentyItems() {
        assertThat(SAMPLE.get("/basket?skus=A-100" + ",A-100".repeat(19)).status())
                .isEqualTo(200);
        assertThat(SAMPLE.get("/basket?skus=A-100" + ",A-100".repeat(20)).status())
                .isEqualTo(400);
    }

    private static String basketId(String skus) {
        return SAMPLE.get("/basket?skus=" + skus).ok().field("basketId");
    }
}

package dev.once.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.Answer;
import dev.once.sample.support.Sample;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class QuotesTest {

    @AutoClose
    private static final Sample SAMPLE = Sample.start();

    @Test
    void quoteTakesTheAverageDiscountOffTheListPrice() {
        JsonNode quote = SAMPLE.get("/quotes/A-100").ok().json();

        assertThat(quote.get("name").asString()).isEqualTo("Desk lamp");
        assertThat(quote.get("listPrice").asDouble()).isEqualTo(40);
        assertThat(quote.get("discountPercent").asInt()).isEqualTo(14);
        assertThat(quote.get("price").asDouble()).isEqualTo(34.40);
    }

    @Test
    void spellingsOfOneSkuShareItsQuote() {
        assertThat(SAMPLE.quoteId("%20a-100%20")).isEqualTo(SAMPLE.quoteId("A-100"));
    }

    @Test
    void priceUpdateFlushesThatQuoteAlone() {
        String updated = SAMPLE.quoteId("B-100");
        String other = SAMPLE.quoteId("B-200");

        SAMPLE.put("/prices/b-100", "{\"listPrice\":499.5}").ok();

        Answer quote = SAMPLE.get("/quotes/B-100");
        assertThat(quote.field("quoteId")).isNotEqualTo(updated);
        assertThat(quote.json().get("listPrice").asDouble()).isEqualTo(499.5);
        assertThat(SAMPLE.quoteId("B-200")).isEqualTo(other);
    }

    @Test
    void tagFlushesTheQuotes() {
        String before = SAMPLE.quoteId("A-100");

        SAMPLE.delete("/actuator/once?tags=prices").ok();

        assertThat(SAMPLE.quoteId("A-100")).isNotEqualTo(before);
    }

    @Test
    void unknownProductIsNotFoundAndNoFailedRun() {
        Answer quote = SAMPLE.get("/quotes/Z-999");

        assertThat(quote.status()).isEqualTo(404);
        assertThat(quote.field("detail")).contains("No product has the SKU Z-999");
        assertThat(SAMPLE.put("/prices/Z-999", "{\"listPrice\":1}").status()).isEqualTo(404);
        assertThat(SAMPLE.meter("once_loads_seconds_count", "quote", "failure")).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"A100", "A-1000", "%20", "%C3%84-100", "A-100'--", "%7B0%7D"})
    void malformedSkuIsRefusedWithAnExample(String sku) {
        Answer answer = SAMPLE.get("/quotes/" + sku);

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.field("detail")).contains("such as A-100");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}                        | listPrice must be
            {"listPrice":0}           | listPrice must be
            {"listPrice":1.005}       | listPrice must be
            {"listPrice":1000000.01}  | listPrice must be
            {"listPrice":1e999999999} | listPrice must be
            {"listPrice":"12,50"}     | listPrice has a value of the wrong type or form
            listPrice=12              | must be a JSON object
            ''                        | must be a JSON object
            """)
    void badPriceIsRefusedAndChangesNothing(String body, String reason) {
        String before = SAMPLE.quoteId("A-200");

        Answer answer = SAMPLE.put("/prices/A-200", body);

        assertThat(answer.status()).isEqualTo(400);
        assertThat(answer.field("detail")).contains(reason);
        assertThat(SAMPLE.quoteId("A-200")).isEqualTo(before);
    }

    @Test
    void exposesOnlyOnceHealthAndPrometheus() {
        assertThat(SAMPLE.get("/actuator").json().get("_links").propertyNames())
                .map(link -> link.split("-")[0])
                .containsOnly("self", "once", "health", "prometheus");
    }
}

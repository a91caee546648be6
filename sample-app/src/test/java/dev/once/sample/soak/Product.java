package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.SampleClient;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import tools.jackson.databind.JsonNode;

/** One product, whose price only rises, so that each quote has a lowest and a highest right price. */
final class Product {

    private final SampleClient sample;
    private final String sku;
    private final Rising cents = new Rising(1_000);
    private volatile long lastFlushBegan;

    Product(SampleClient sample, String sku) {
        this.sample = sample;
        this.sku = sku;
        raisePrice();
    }

    String sku() {
        return sku;
    }

    void raisePrice() {
        cents.raise(next ->
                sample.put("/prices/" + sku, "{\"listPrice\":" + next + "e-2}").ok());
    }

    void flushByTag() {
        long began = Bean.now();
        sample.delete("/actuator/once?tags=product:" + sku).ok();
        lastFlushBegan = began;
    }

    long lastFlushBegan() {
        return lastFlushBegan;
    }

    /** To be asked before a request. It judges this product's quote in the answer. */
    Consumer<JsonNode> expect() {
        ObjLongConsumer<JsonNode> listPrice = cents.expect();
        return quote -> {
            assertThat(quote.required("sku").asString()).isEqualTo(sku);
            listPrice.accept(quote, cents(quote, "listPrice"));
        };
    }

    static long cents(JsonNode holder, String field) {
        return Math.round(100 * holder.required(field).asDouble());
    }
}

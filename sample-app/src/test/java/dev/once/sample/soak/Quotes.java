package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.SampleClient;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Asks for quotes and judges them. */
final class Quotes {

    private final Bean bean;
    private final List<Product> products;
    private final LongAdder unknown = new LongAdder();

    Quotes(SampleClient sample) {
        bean = new Bean(
                sample,
                "quoteService",
                "quoteId",
                "",
                "?tags=prices",
                "?tags=product:*",
                "/quoteService",
                "/quoteService/quote");
        products = Stream.of("A-100", "A-200", "B-100", "B-200")
                .map(sku -> new Product(sample, sku))
                .toList();
    }

    Bean bean() {
        return bean;
    }

    Product pick(Random random) {
        return products.get(random.nextInt(products.size()));
    }

    void ask(Random random) {
        Product product = pick(random);
        Consumer<JsonNode> expected = product.expect();
        expected.accept(bean.call("/quotes/" + product.sku(), product.lastFlushBegan())
                .ok()
                .json());
    }

    /** Thousands of keys that are cheap to answer, to press on the size bound. */
    void askForUnknown(Random random) {
        unknown.increment();
        String sku = "%c-%s".formatted('C' + random.nextInt(24), 100 + random.nextInt(900));
        assertThat(bean.call("/quotes/" + sku).status()).as(sku).isEqualTo(404);
    }

    void checkCounters(long nestedCalls) {
        bean.checkEachCallCountedOnce("/quotes/{sku}", nestedCalls);
        // Neither a 404 nor a basket's call shows whether the body ran.
        assertThat(bean.bodyRuns())
                .as("calls counted as running the body")
                .isLessThanOrEqualTo(bean.distinctResults() + unknown.sum() + nestedCalls)
                .isGreaterThanOrEqualTo(bean.distinctResults());
        assertThat(bean.meter("once_size", "quote")).as("quotes held").isLessThanOrEqualTo(Soak.MAX_QUOTES);
    }
}

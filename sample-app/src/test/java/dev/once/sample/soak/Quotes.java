package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.Answer;
import dev.once.sample.support.SampleClient;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Asks for quotes and judges them. Prices only rise, so each answer has a lowest and a highest right price. */
final class Quotes {

    private static final long FIRST_CENTS = 1_000;

    private record Product(String sku, AtomicLong sentCents, AtomicLong confirmedCents) {}

    private final SampleClient sample;
    private final Bean bean;
    private final List<Product> products = Stream.of("A-100", "A-200", "B-100", "B-200")
            .map(sku -> new Product(sku, new AtomicLong(FIRST_CENTS), new AtomicLong()))
            .toList();
    private final LongAdder unknown = new LongAdder();

    Quotes(SampleClient sample) {
        this.sample = sample;
        bean = new Bean(sample, "quoteService", "quoteId", "", "?tags=prices", "/quoteService", "/quoteService/quote");
        products.forEach(this::raisePrice);
    }

    Bean bean() {
        return bean;
    }

    void ask(Random random) {
        Product product = products.get(random.nextInt(products.size()));
        long lowest = product.confirmedCents().get();
        Answer quote = bean.call("/quotes/" + product.sku()).ok();

        assertThat(quote.field("sku")).isEqualTo(product.sku());
        assertThat(Math.round(100 * quote.json().required("listPrice").asDouble()))
                .as("the list price in %s", quote.body())
                .isBetween(lowest, product.sentCents().get());
    }

    /** Thousands of keys that are cheap to answer, to press on the size bound. */
    void askForUnknown(Random random) {
        unknown.increment();
        String sku = "%c-%s".formatted('C' + random.nextInt(24), 100 + random.nextInt(900));
        assertThat(bean.call("/quotes/" + sku).status()).as(sku).isEqualTo(404);
    }

    void raisePrice(Random random) {
        raisePrice(products.get(random.nextInt(products.size())));
    }

    private void raisePrice(Product product) {
        long cents = product.sentCents().incrementAndGet();
        sample.put("/prices/" + product.sku(), "{\"listPrice\":" + cents + "e-2}")
                .ok();
        product.confirmedCents().set(cents);
    }

    void checkCounters() {
        bean.checkEachCallCountedOnce("/quotes/{sku}");
        // A 404 does not show whether the body ran.
        assertThat(bean.meter("once_gets_total", "miss") + bean.meter("once_gets_total", "bypass"))
                .as("calls counted as running the body")
                .isBetween(bean.distinctResults(), bean.distinctResults() + unknown.sum());
        assertThat(bean.meter("once_size", "quote")).as("quotes held").isLessThanOrEqualTo(Soak.MAX_QUOTES);
    }
}

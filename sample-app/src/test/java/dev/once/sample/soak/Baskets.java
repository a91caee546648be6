package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.SampleClient;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Asks for baskets and judges them. Whatever outdates a quote outdates the baskets that hold it. */
final class Baskets {

    private final Quotes quotes;
    private final Bean bean;

    /** Two products in a basket's order, with what is known of them before a request. */
    record Order(String skus, long flushed, List<Consumer<JsonNode>> expected) {
        void judge(JsonNode basket) {
            JsonNode held = basket.required("quotes");
            assertThat(held).hasSize(2);
            expected.get(0).accept(held.get(0));
            expected.get(1).accept(held.get(1));
            assertThat(Product.cents(basket, "total"))
                    .as("the total of %s", basket)
                    .isEqualTo(Product.cents(held.get(0), "price") + Product.cents(held.get(1), "price"));
        }
    }

    Baskets(SampleClient sample, Quotes quotes) {
        this.quotes = quotes;
        bean = new Bean(sample, "basketService", "basketId", "/basketService", "/basketService/basket");
    }

    Bean bean() {
        return bean;
    }

    Order order(Random random) {
        List<Product> two = Stream.of(quotes.pick(random), quotes.pick(random))
                .sorted(Comparator.comparing(Product::sku))
                .toList();
        long flushed = LongStream.of(
                        two.get(0).lastFlushBegan(),
                        two.get(1).lastFlushBegan(),
                        quotes.bean().lastFlushBegan(),
                        bean.lastFlushBegan())
                .max()
                .orElseThrow();
        return new Order(
                two.get(0).sku() + "," + two.get(1).sku(),
                flushed,
                two.stream().map(Product::expect).toList());
    }

    void ask(Random random) {
        Order order = order(random);
        order.judge(
                bean.call("/basket?skus=" + order.skus(), order.flushed()).ok().json());
    }

    void checkCounters(long nestedCalls) {
        bean.checkEachCallCountedOnce("/basket", nestedCalls);
        quotes.checkCounters(2 * bean.bodyRuns());
    }
}

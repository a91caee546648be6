package example.async;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

class KeyReadingTest {

    public static class Order {
        final AtomicInteger reads = new AtomicInteger();

        public String sku() {
            reads.incrementAndGet();
            return "A";
        }
    }

    static class Quotes {
        @Once(key = "#order.sku()")
        public CompletableFuture<String> future(Order order) {
            return CompletableFuture.completedFuture("quote");
        }

        @Once(key = "#order.sku()")
        public Mono<String> mono(Order order) {
            return Mono.just("quote");
        }
    }

    @Test
    void futureReadsItsKeyOnceOnAMissAndOnAHit() {
        Apps.with(Quotes.class).run(context -> {
            for (Order order : List.of(new Order(), new Order())) {
                assertThat(context.getBean(Quotes.class).future(order)).isCompletedWithValue("quote");
                assertThat(order.reads).hasValue(1);
            }
            assertThat(Apps.counts(context, "quotes", "future")).containsExactly(1L, 1L, 0L, 0L);
        });
    }

    @Test
    void monoReadsItsKeyOnceForEachSubscriber() {
        Apps.with(Quotes.class).run(context -> {
            Order order = new Order();
            Mono<String> quote = context.getBean(Quotes.class).mono(order);

            assertThat(order.reads).hasValue(0);
            assertThat(List.of(quote.block(), quote.block())).containsOnly("quote");
            assertThat(order.reads).hasValue(2);
            assertThat(Apps.counts(context, "quotes", "mono")).containsExactly(1L, 1L, 0L, 0L);
        });
    }
}

package example.startup.restarted;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.Once;
import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.autoconfigure.OnceMetricsAutoConfiguration;
import dev.once.function.Memo;
import dev.once.integration.monitoring.OnceMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;

/** One life of an application that puts its own classes wherever Once keeps something, and starts Once's threads. */
public final class Application implements Callable<Void> {

    public record Sku(String code) {}

    public record Quote(Object owner) {}

    public static class Quotes {

        private final CountDownLatch runs = new CountDownLatch(2);

        @Once
        public Quote quote(Sku sku, List<Sku> others) {
            return new Quote(this);
        }

        @Once(key = "#sku.code")
        public Quote keyed(Sku sku) {
            return new Quote(this);
        }

        @Once(refreshAfter = "1m")
        public Quote refreshed() {
            runs.countDown();
            return new Quote(this);
        }

        @Once(key = "0", maxWait = "1h")
        public CompletableFuture<Quote> later(CompletableFuture<Quote> source) {
            return source;
        }

        public Quote function(Sku sku) {
            return Memo.once(this, () -> new Quote(List.of(this, sku)));
        }

        public boolean awaitRefresh() throws InterruptedException {
            return runs.await(1, TimeUnit.MINUTES);
        }
    }

    @Override
    public Void call() throws InterruptedException {
        AtomicLong clock = new AtomicLong();
        try (var context = new AnnotationConfigApplicationContext()) {
            context.registerBean("onceTicker", Ticker.class, () -> clock::get);
            context.register(Quotes.class, OnceAutoConfiguration.class, OnceMetricsAutoConfiguration.class);
            context.refresh();
            context.getBean(OnceMetrics.class).bindTo(new SimpleMeterRegistry());
            Quotes quotes = context.getBean(Quotes.class);
            // Often enough for SpEL to compile the key into a class.
            for (int i = 0; i < 200; i++) {
                Sku sku = new Sku("A" + i % 2);
                assertThat(quotes.quote(sku, List.of(sku))).isSameAs(quotes.quote(sku, List.of(sku)));
                assertThat(quotes.keyed(sku)).isSameAs(quotes.keyed(sku));
                assertThat(quotes.function(sku)).isSameAs(quotes.function(sku));
                assertThat(Memo.once(() -> new Quote(sku)).owner()).isEqualTo(sku);
            }
            // The second caller waits, and so leaves a timer pending at the close.
            CompletableFuture<Quote> never = new CompletableFuture<>();
            quotes.later(never);
            quotes.later(never);
            quotes.refreshed();
            clock.addAndGet(Duration.ofMinutes(2).toNanos());
            quotes.refreshed();
            assertThat(quotes.awaitRefresh()).isTrue();
            assertThat(Thread.getAllStackTraces().keySet())
                    .extracting(Thread::getName)
                    .contains("once-refresh-1", "once-timer-1");
        }
        return null;
    }
}

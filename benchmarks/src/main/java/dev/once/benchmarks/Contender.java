package dev.once.benchmarks;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.springframework.context.ConfigurableApplicationContext;

/** A running application and its bean. A trial fails unless its calls took the path that it claims to measure. */
@State(Scope.Benchmark)
public abstract class Contender {

    final Quotes quotes;
    private final ConfigurableApplicationContext context;
    private final @Nullable String meter;

    Contender(ConfigurableApplicationContext context, @Nullable String meter) {
        this.context = context;
        this.meter = meter;
        this.quotes = context.getBean(Quotes.class);
    }

    @TearDown
    public void close(BenchmarkParams trial) throws IOException {
        try (context) {
            boolean misses = trial.getBenchmark().startsWith(Misses.class.getName());
            if (misses ? count("hit") > 0 : quotes.runs() > HotKeys.COUNT) {
                throw new IllegalStateException("The calls took the wrong path. Runs of the body: " + quotes.runs());
            }
            if (meter != null && count(misses ? "miss" : "hit") == 0) {
                throw new IllegalStateException("The meter " + meter + " saw no call");
            }
        }
    }

    private double count(String result) {
        return context
                .getBean(MeterRegistry.class)
                .find(Objects.requireNonNull(meter))
                .tag("result", result)
                .functionCounters()
                .stream()
                .mapToDouble(FunctionCounter::count)
                .sum();
    }

    /** {@code @Once}. */
    public static class WithOnce extends Contender {
        public WithOnce() {
            super(Stack.ONCE.start(OnceQuotes.class), "once.gets");
        }
    }

    /** {@code @Cacheable} on Caffeine. Boot gives meters only to caches that are named at start-up. */
    public static class WithCacheable extends Contender {
        public WithCacheable() {
            super(
                    Stack.CACHEABLE.start(CacheableQuotes.class, "spring.cache.cache-names=" + CacheableQuotes.CACHES),
                    "cache.gets");
        }
    }

    /** JetCache's local cache on Caffeine. */
    public static class WithJetCache extends Contender {
        public WithJetCache() {
            super(Stack.JETCACHE.start(JetCacheQuotes.class), null);
        }
    }
}

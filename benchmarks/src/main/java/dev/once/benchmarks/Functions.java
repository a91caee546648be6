package dev.once.benchmarks;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.function.Memo;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Hits without a proxy. */
@State(Scope.Benchmark)
public class Functions {

    private final Quotes quotes = new Quotes();
    private final Cache<String, String> cache =
            Caffeine.newBuilder().maximumSize(10_000).build();
    private final Function<String, String> loader = this::quote;

    @Benchmark
    public String memo(HotKeys keys) {
        String sku = keys.sku();
        return Memo.once(this, () -> quote(sku));
    }

    @Benchmark
    public @Nullable String caffeine(HotKeys keys) {
        return cache.get(keys.sku(), loader);
    }

    private String quote(String sku) {
        return quotes.one(sku);
    }

    @TearDown
    public void requireHits() {
        if (quotes.runs() != HotKeys.COUNT) {
            throw new IllegalStateException("The calls were not hits. Runs of the body: " + quotes.runs());
        }
    }
}

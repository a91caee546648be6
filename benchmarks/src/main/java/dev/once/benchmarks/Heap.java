package dev.once.benchmarks;

import dev.once.OnceCache;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.openjdk.jol.info.GraphStats;
import org.springframework.context.ConfigurableApplicationContext;

/** Bytes of heap, as the growth of all that JOL can reach from a running application. */
public final class Heap {

    private static final int ENTRIES = 10_000;

    private Heap() {}

    /** Per entry of a full store, without key and value. */
    public static double perEntry(boolean expiring) {
        try (ConfigurableApplicationContext context = Stack.ONCE.start(OnceQuotes.class)) {
            Quotes quotes = context.getBean(Quotes.class);
            Consumer<String> call = expiring ? quotes::timed : quotes::one;
            List<String> keys =
                    IntStream.range(0, ENTRIES).mapToObj(i -> "SKU-" + i).toList();
            call.accept(keys.get(0));
            long before = size(context, keys);
            keys.forEach(call);
            if (context.getBean(OnceCache.class).count() != ENTRIES) {
                throw new IllegalStateException("The store is not full");
            }
            return (size(context, keys) - before) / (ENTRIES - 1.0);
        }
    }

    private static long size(Object... roots) {
        // JOL follows weak references too, so what only they reach must go first.
        System.gc();
        return GraphStats.parseInstance(roots).totalSize();
    }
}

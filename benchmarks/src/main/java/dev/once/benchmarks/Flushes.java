package dev.once.benchmarks;

import dev.once.OnceCache;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.context.ConfigurableApplicationContext;

/** The flush of one entry, among few and among many. Each iteration takes the next kind and size, as in {@link Calls}. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class Flushes {
    public static final int FEW = 1_000;
    public static final int MANY = 100_000;
    private static final int BATCH = 100;

    /** A prime, so that the flushes reach every entry, and not in the order of their storing. */
    private static final int STRIDE = 7919;

    private static final String[] SKUS =
            IntStream.range(0, MANY).mapToObj(i -> "SKU-" + i).toArray(String[]::new);

    private record Kind(BiConsumer<FlushedQuotes, String> read, BiConsumer<FlushedQuotes, String> flush) {}

    private static final Map<String, Kind> KINDS = Map.of(
            "key", new Kind(FlushedQuotes::byKey, FlushedQuotes::flushKey),
            "variedKey", new Kind(FlushedQuotes::byVariedKey, FlushedQuotes::flushVariedKey),
            "tag", new Kind(FlushedQuotes::byTag, FlushedQuotes::flushTag),
            "variedTag", new Kind(FlushedQuotes::byVariedTag, FlushedQuotes::flushVariedTag));

    /** Kinds and sizes such as {@code key:1000}, with spaces between them. */
    @Param("key:1000")
    public String works;

    /** One application for each size, since all instances of a method share its index. */
    private final Map<Integer, ConfigurableApplicationContext> contexts = new HashMap<>();

    private int iteration;
    private FlushedQuotes quotes;
    private Kind kind;
    private int size;
    private long next;

    @Setup
    public void start() {
        for (int entries : List.of(FEW, MANY)) {
            ConfigurableApplicationContext context =
                    Stack.ONCE.start(FlushedQuotes.class, "once.defaults.max-size=" + 2 * MANY);
            contexts.put(entries, context);
            FlushedQuotes bean = context.getBean(FlushedQuotes.class);
            KINDS.values()
                    .forEach(each -> Stream.of(SKUS)
                            .limit(entries)
                            .forEach(sku -> each.read().accept(bean, sku)));
        }
    }

    @Setup(Level.Iteration)
    public void nextWork() {
        List<String> names = List.of(works.split(" "));
        List<String> work = List.of(names.get(iteration++ % names.size()).split(":"));
        kind = Objects.requireNonNull(KINDS.get(work.get(0)));
        size = Integer.parseInt(work.get(1));
        quotes = Objects.requireNonNull(contexts.get(size)).getBean(FlushedQuotes.class);
    }

    @Benchmark
    @OperationsPerInvocation(BATCH)
    public void flush() {
        for (int i = 0; i < BATCH; i++) {
            kind.flush().accept(quotes, sku(next + i));
        }
    }

    /** Puts the entries back, outside the measured time. */
    @TearDown(Level.Invocation)
    public void refill() {
        long before = quotes.runs();
        for (int i = 0; i < BATCH; i++) {
            kind.read().accept(quotes, sku(next++));
        }
        if (quotes.runs() - before != BATCH) {
            throw new IllegalStateException("A flush left its entry");
        }
    }

    private String sku(long flush) {
        return SKUS[(int) (flush * STRIDE % size)];
    }

    @TearDown
    public void close() {
        contexts.forEach((entries, context) -> {
            try (context) {
                if (context.getBean(OnceCache.class).count() != (long) entries * KINDS.size()) {
                    throw new IllegalStateException("A flush took more than its entry");
                }
            }
        });
    }
}

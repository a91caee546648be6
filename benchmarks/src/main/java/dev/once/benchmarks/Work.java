package dev.once.benchmarks;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.function.Memo;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.PlatformTransactionManager;

/** A kind of call that {@link Calls} measures. */
public enum Work {
    NONE,
    ONE,
    THREE,
    /** Among so many keys that Once records each read for eviction. */
    MANY,
    SPEL,
    TTL,
    RECORD,
    /** The user is declared, or is named in the peer's SpEL key. */
    PRINCIPAL,
    /** The user is learned, or is added by the peer's key generator. */
    LEARNED,
    FUTURE,
    MONO,
    TRANSACTION,
    DERIVED,
    EDIT,
    MISS,
    MISS_IN_SYNC,
    MEMO,
    CAFFEINE;

    private static final int HOT_KEYS = 1024;
    private static final int EDITED_KEYS = 8192;
    private static final String[] SKUS =
            IntStream.range(0, EDITED_KEYS).mapToObj(i -> "SKU-" + i).toArray(String[]::new);
    private static final Order[] ORDERS =
            Stream.of(SKUS).map(sku -> new Order(sku, 1)).toArray(Order[]::new);

    static String sku(long call) {
        return SKUS[(int) call & (HOT_KEYS - 1)];
    }

    /** Makes the call with a given number. */
    LongFunction<@Nullable Object> on(ConfigurableApplicationContext context) {
        Quotes quotes = context.getBean(Quotes.class);
        return switch (this) {
            case NONE -> i -> quotes.none();
            case ONE, TRANSACTION -> i -> quotes.one(sku(i));
            case MANY -> i -> quotes.many(SKUS[(int) i & (EDITED_KEYS - 1)]);
            case THREE -> i -> quotes.three(sku(i), 12, "EUR");
            case SPEL -> i -> quotes.keyed(ORDERS[(int) i & (HOT_KEYS - 1)]);
            case TTL -> i -> quotes.timed(sku(i));
            case RECORD -> i -> quotes.timedOrder(new Order(sku(i), 12));
            case PRINCIPAL -> i -> quotes.personal(sku(i));
            case LEARNED -> i -> quotes.greeting(sku(i));
            case FUTURE -> i -> quotes.future(sku(i)).join();
            case MONO -> i -> quotes.mono(sku(i)).block();
            case DERIVED -> {
                Baskets baskets = context.getBean(Baskets.class);
                yield i -> baskets.total(sku(i));
            }
            case EDIT ->
                i -> {
                    String sku = SKUS[(int) i & (EDITED_KEYS - 1)];
                    quotes.edit(sku);
                    return quotes.edited(sku);
                };
            case MISS -> quotes::numbered;
            case MISS_IN_SYNC -> quotes::numberedInSync;
            case MEMO ->
                i -> {
                    String sku = sku(i);
                    return Memo.once(context, () -> quotes.numberedInSync((long) sku.length()));
                };
            case CAFFEINE -> {
                Cache<String, String> cache =
                        Caffeine.newBuilder().maximumSize(10_000).build();
                Function<String, String> loader = quotes::part;
                yield i -> cache.get(sku(i), loader);
            }
        };
    }

    /** Starts what another thread does meanwhile, if anything. */
    @Nullable
    Writer meanwhile(ConfigurableApplicationContext context) {
        Quotes quotes = context.getBean(Quotes.class);
        PlatformTransactionManager manager = context.getBean(PlatformTransactionManager.class);
        return switch (this) {
            case TRANSACTION -> new Writer(manager, Duration.ofHours(1), () -> quotes.one("NEW-" + System.nanoTime()));
            case DERIVED -> new Writer(manager, Duration.ofMillis(1), () -> quotes.editPart("UNUSED"));
            default -> null;
        };
    }

    /** Whether each call runs the body. Otherwise none does. */
    boolean misses() {
        return this == EDIT || this == MISS || this == MISS_IN_SYNC;
    }

    boolean runsOn(Stack stack) {
        return switch (this) {
            case DERIVED, MEMO -> stack == Stack.ONCE;
            case MISS_IN_SYNC, CAFFEINE -> stack == Stack.CACHEABLE;
            default -> true;
        };
    }
}

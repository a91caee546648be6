package example.flush;

import dev.once.Once;
import dev.once.OnceFlush;
import example.support.Apps;
import example.support.Reruns;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Timestamp;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.springframework.context.ConfigurableApplicationContext;

/** Seeded cases of stored keys and one flush by key. They use the API alone, so they run on any release. */
final class KeyFlushCases {
    static final int COUNT = 600;

    enum Status {
        NEW,
        PAID
    }

    record Sku(String value) {}

    record Id(long value) {}

    record Skus(List<String> values) {}

    /** The values of a row are alike, so that a case often has keys of one kind. */
    private static final List<List<?>> VALUES = List.of(
            List.of("1", "01", "2", "NEW", " 1", "0x1", "", "3000000000", new UUID(1, 2).toString()),
            List.of(1L, 2L, 3_000_000_000L),
            List.of(1, 2),
            List.of(1, 2L, (short) 1, (byte) 2, BigInteger.ONE),
            List.of(Status.values()),
            List.of(new UUID(1, 2), new UUID(3, 4)),
            List.of(new Sku("1"), new Sku("2"), new Id(1)),
            List.of(new BigDecimal("1"), new BigDecimal("1.0"), 1.0, true, '1'),
            List.of(LocalDate.EPOCH, new Date(1), new Timestamp(1)),
            List.of(
                    List.of(),
                    List.of(1),
                    List.of(1L, 2L),
                    List.of("1", "2"),
                    Set.of(2L),
                    new long[] {1},
                    new String[] {"1"}),
            List.of(
                    List.of("x", 1),
                    List.of("x", "2"),
                    List.of(List.of("x", 1L), List.of("x", 2L)),
                    List.of("x", List.of(1L))),
            Arrays.asList(
                    null,
                    Optional.empty(),
                    Optional.of(1),
                    Arrays.asList("x", null),
                    Map.of("id", 1),
                    new Skus(List.of("1"))));

    static class Shop {
        private int runs;

        @Once
        public int any(Object key) {
            return ++runs;
        }

        @Once(key = "{'x', #part}")
        public int pair(Object part) {
            return ++runs;
        }

        @Once
        public int typed(String key) {
            return ++runs;
        }

        @Once
        public int typed(Long key) {
            return ++runs;
        }

        @Once
        public int typed(Integer key) {
            return ++runs;
        }

        @Once
        public int typed(Status key) {
            return ++runs;
        }

        @Once
        public int typed(Comparable<?> key) {
            return ++runs;
        }

        @OnceFlush(method = "any", key = "#key[0]")
        @OnceFlush(method = "pair", key = "#key[0]")
        @OnceFlush(method = "typed", key = "#key[0]")
        public void write(Object[] key) {
            key[0] = key[1];
        }
    }

    private KeyFlushCases() {}

    /** Prints what this release removes, a case per line. */
    public static void main(String[] arguments) {
        IntStream.range(0, COUNT).forEach(number -> System.out.println(Integer.toHexString(removed(number))));
    }

    /** The calls of a case that run again after its flush, as bits. */
    static int removed(int number) {
        Random random = new Random(new Random(number).nextLong());
        List<?> row = KeyFlushCases.<List<?>>pick(VALUES, random);
        try (ConfigurableApplicationContext context = Apps.start(Map.of(), Shop.class)) {
            Shop shop = context.getBean(Shop.class);
            List<IntSupplier> calls = new ArrayList<>();
            for (int i = 0; i < 3; i++) {
                Object key = pick(random.nextInt(8) == 0 ? pick(VALUES, random) : row, random);
                calls.addAll(List.of(
                        () -> shop.any(key),
                        () -> shop.pair(key),
                        () -> key instanceof Comparable<?> some ? shop.typed(some) : 0));
            }
            calls.addAll(List.of(
                    () -> shop.typed("1"),
                    () -> shop.typed("01"),
                    () -> shop.typed(1L),
                    () -> shop.typed(2L),
                    () -> shop.typed((Long) null),
                    () -> shop.typed(1),
                    () -> shop.typed(Status.NEW),
                    () -> shop.typed(Status.PAID)));
            Object after = pick(random.nextBoolean() ? pick(VALUES, random) : row, random);
            Object before = random.nextInt(4) == 0 ? pick(pick(VALUES, random), random) : after;
            return Reruns.flushed(() -> shop.write(new Object[] {before, after}), calls.toArray(IntSupplier[]::new))
                    .stream()
                    .mapToInt(position -> 1 << position)
                    .sum();
        }
    }

    private static <T> T pick(List<? extends T> values, Random random) {
        return values.get(random.nextInt(values.size()));
    }
}

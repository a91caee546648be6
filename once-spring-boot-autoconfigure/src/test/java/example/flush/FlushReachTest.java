package example.flush;

import static example.support.Reruns.flushed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import dev.once.autoconfigure.OnceAutoConfiguration;
import example.support.Apps;
import example.support.Body;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

/** What a flush key reaches beside the equal key. It runs in a real application, which has Boot's own converters. */
@ExtendWith(OutputCaptureExtension.class)
class FlushReachTest {

    private final ConfigurableApplicationContext context = new SpringApplicationBuilder(OnceAutoConfiguration.class)
            .web(WebApplicationType.NONE)
            .initializers(fresh -> Apps.register(fresh, Body.class, Shop.class))
            .run();
    private final Shop shop = context.getBean(Shop.class);

    enum Status {
        NEW,
        PAID {}
    }

    sealed interface Query {}

    record ById(long id) implements Query {}

    record ByName(String name) implements Query {}

    record Skus(List<String> values) {}

    public static class Filter {

        public String name;

        Filter(String name) {
            this.name = name;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Filter filter && filter.name.equals(name);
        }

        @Override
        public int hashCode() {
            return name.hashCode();
        }
    }

    static class Shop {

        @Autowired
        Body body;

        @Once
        public int any(Object key) {
            return body.run();
        }

        @Once(key = "#ids")
        public int batch(List<Long> ids) {
            return body.run();
        }

        @Once(key = "{#shop, #part}")
        public int pair(String shop, Object part) {
            return body.run();
        }

        @Once
        public int query(Query query) {
            return body.run();
        }

        @OnceFlush(method = "any", key = "#key")
        @OnceFlush(method = "batch", key = "#key")
        @OnceFlush(method = "pair", key = "#key")
        @OnceFlush(method = "query", key = "#key")
        public void write(Object key) {}

        @OnceFlush(method = "any", key = "#filter")
        public void rename(Filter filter, String name) {
            filter.name = name;
        }

        @OnceFlush(method = "any", key = "#filter.name")
        public void name(Filter filter, String name) {
            filter.name = name;
        }

        @OnceFlush(method = "any", key = "#filter.name.trim()")
        public void failsBefore(Filter filter, String name) {
            filter.name = name;
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private IntSupplier[] reading(Object... keys) {
        return Stream.of(keys).<IntSupplier>map(key -> () -> shop.any(key)).toArray(IntSupplier[]::new);
    }

    /** The positions of the stored keys that a flush key reaches, on a bean that has seen no others. */
    private static List<Integer> reached(Object key, Object... stored) {
        FlushReachTest fresh = new FlushReachTest();
        try {
            return flushed(() -> fresh.shop.write(key), fresh.reading(stored));
        } finally {
            fresh.close();
        }
    }

    @Test
    void conversionWithSeveralOutcomesFlushesTheMethodAndWarns(CapturedOutput output) {
        assertThat(reached(LocalDate.of(2026, 3, 4), "2026-03-04")).containsExactly(0);
        assertThat(reached(Locale.US, "en-US")).containsExactly(0);
        assertThat(reached(Instant.ofEpochSecond(5), 5L)).containsExactly(0);
        assertThat(reached(Status.NEW, 10)).containsExactly(0);
        assertThat(reached(Status.NEW, "new")).containsExactly(0);
        assertThat(reached(List.of("A"), new Skus(List.of("A", "B")))).containsExactly(0);
        assertThat(reached(10, new BigDecimal("10.00"))).containsExactly(0);
        assertThat(reached("AB".getBytes(StandardCharsets.UTF_8), "AB")).containsExactly(0);
        assertThat(reached("AB".toCharArray(), "AB")).containsExactly(0);
        assertThat(output.getAll()).contains("shop.any was flushed whole", "gave a value unlike its keys");
    }

    @Test
    void conversionWithOneOutcomePicksOneEntry() {
        UUID id = new UUID(1, 2);

        assertThat(reached(1_234_567, "1234567", "1")).containsExactly(0);
        assertThat(reached(id, id.toString(), "other")).containsExactly(0);
        assertThat(reached(id.toString(), id, new UUID(3, 4))).containsExactly(0);
        assertThat(reached("PAID", Status.PAID, Status.NEW)).containsExactly(0);
    }

    @Test
    void formThatFitsDoesNotExcuseOneThatDoesNot() {
        assertThat(reached(new Timestamp(5000), new Date(5000), new Timestamp(9000)))
                .containsExactly(0, 1);
        assertThat(reached(Map.of("id", 1), Map.of("id", 1L), Map.of("page", 3)))
                .containsExactly(0, 1);
        assertThat(reached(LocalDate.of(2026, 3, 4), "2026-03-04", LocalDate.EPOCH))
                .containsExactly(0, 1);
        assertThat(flushed(
                        () -> shop.write(List.of("x", List.of(1L))),
                        () -> shop.pair("x", Set.of(1L)),
                        () -> shop.pair("y", List.of(9L))))
                .containsExactly(0, 1);
    }

    @Test
    void nullAndEmptyKeysAndSubtypesOfTheParameterDoNotWidenAFlush() {
        assertThat(reached(1, 1L, 2L, null, List.of())).containsExactly(0);
        assertThat(flushed(
                        () -> shop.write(List.of("x", 1)),
                        () -> shop.pair("x", 1L),
                        () -> shop.pair("x", 2L),
                        () -> shop.pair("x", null)))
                .containsExactly(0);
        assertThat(flushed(
                        () -> shop.write(new ById(1)),
                        () -> shop.query(new ById(1)),
                        () -> shop.query(new ByName("A"))))
                .containsExactly(0);
    }

    @Test
    void batchReachesEveryBatchThatSharesAnElement() {
        assertThat(reached(List.of("A", "B"), List.of("A"), List.of("B", "A"), List.of("B", "C"), List.of("C")))
                .containsExactly(0, 1, 2);
        assertThat(reached(Set.of(1), Set.of(1L, 2L), Set.of(2L))).containsExactly(0);
        assertThat(reached(new String[] {"A"}, new String[] {"A", "B"}, new String[] {"B"}))
                .containsExactly(0);
        assertThat(reached(new long[] {1}, new long[] {1, 2}, new long[] {2})).containsExactly(0);
        assertThat(reached(new int[] {1}, new int[] {1, 2}, new int[] {2})).containsExactly(0);
        assertThat(flushed(
                        () -> shop.write(List.of(1)), () -> shop.batch(List.of(2L, 1L)), () -> shop.batch(List.of(2L))))
                .containsExactly(0);
        assertThat(flushed(
                        () -> shop.write(List.of("x", List.of(1L))),
                        () -> shop.pair("x", List.of(1L, 2L)),
                        () -> shop.pair("x", List.of(2L))))
                .containsExactly(0);
    }

    @Test
    void batchTooLongForAKeyFlushesTheMethod() {
        Collection<Integer> ids = IntStream.rangeClosed(0, 100_000).boxed().toList();

        assertThat(reached(ids, List.of(7))).containsExactly(0);
    }

    @Test
    void forgettingOneCallSparesAnOverlappingBatch() {
        assertThat(flushed(
                        () -> context.getBean(OnceCache.class).forgetCall(shop, "any", List.of(1)),
                        reading(List.of(1), List.of(1, 2))))
                .containsExactly(0);
    }

    @Test
    void objectThatTheWriterChangesLosesItsOldAndNewEntries() {
        assertThat(flushed(
                        () -> shop.rename(new Filter("old"), "new"),
                        reading(new Filter("old"), new Filter("new"), new Filter("other"))))
                .containsExactly(0, 1);
    }

    @Test
    void storedArgumentCannotHideFromAFlushByChanging() {
        Filter reused = new Filter("p");
        List<Runnable> flushes = List.of(
                () -> shop.write(new Filter("p")),
                () -> context.getBean(OnceCache.class).forgetCall(shop, "any", new Filter("p")));
        for (Runnable flush : flushes) {
            Runnable whileChanged = () -> {
                reused.name = "q";
                flush.run();
                reused.name = "p";
            };
            assertThat(flushed(whileChanged, reading(reused, new Filter("other"))))
                    .containsExactly(0);
        }
    }

    @Test
    void oneFailedReadingFlushesTheMethodAndWarns(CapturedOutput output) {
        assertThat(flushed(() -> shop.failsBefore(new Filter(null), "new"), reading("old", "new")))
                .containsExactly(0, 1);
        assertThat(output.getAll()).contains("shop.any was flushed whole", "failed before or after the body");
    }

    @Test
    void nullIsFoundInArraysTuplesAndOptionals() {
        assertThat(reached(new Long[] {1L, null}, 7L)).containsExactly(0);
        assertThat(reached(Optional.empty(), 7L)).containsExactly(0);
        assertThat(flushed(() -> shop.write(List.of(Arrays.asList("x", null))), () -> shop.pair("x", 7L)))
                .containsExactly(0);
    }

    /** A transaction repeats a flush at its end, when the method may have keys of a form that it has not had yet. */
    @Test
    void tupleThatNoKeySoFarCanMeanFlushesTheMethod() {
        assertThat(flushed(() -> shop.write(Arrays.asList("x", null)), () -> shop.pair(null, "acme")))
                .containsExactly(0);
    }

    @Test
    void keyThatIsStillNullAfterTheBodyFlushesTheMethod() {
        List<String> partlyKnown = new ArrayList<>(List.of("A"));
        partlyKnown.add(null);

        assertThat(flushed(() -> shop.name(new Filter(null), "A"), reading("A", "B")))
                .containsExactly(0);
        assertThat(flushed(() -> shop.name(new Filter(null), null), reading("A", "B")))
                .containsExactly(0, 1);
        assertThat(flushed(() -> shop.write(partlyKnown), reading("A", "B"))).containsExactly(0, 1);
        assertThat(flushed(() -> shop.write(null), reading("A", null))).containsExactly(1);
    }
}

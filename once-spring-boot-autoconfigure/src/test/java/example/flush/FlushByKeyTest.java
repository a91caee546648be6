package example.flush;

import static example.support.Reruns.flushed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import example.support.Tenant;
import java.math.BigInteger;
import java.net.URI;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.support.TransactionTemplate;

/** A flush by key removes just the matching entries where that is certain, and otherwise all of the overload's. */
@ExtendWith(OutputCaptureExtension.class)
class FlushByKeyTest {
    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), Database.class, Body.class, Tenant.class, Shop.class);
    private final Shop shop = context.getBean(Shop.class);
    private final OnceCache cache = context.getBean(OnceCache.class);
    private final Tenant tenant = context.getBean(Tenant.class);
    private final TransactionTemplate transactions = context.getBean(TransactionTemplate.class);

    enum Status {
        NEW,
        PAID {}
    }

    record Sku(String value) {}

    record AnyCase(String value) {
        @Override
        public boolean equals(Object other) {
            return other instanceof AnyCase text && text.value.equalsIgnoreCase(value);
        }

        @Override
        public int hashCode() {
            return value.toLowerCase(Locale.ROOT).hashCode();
        }
    }

    public static class Draft {
        public String id;

        Draft(String id) {
            this.id = id;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Draft draft && draft.id.equals(id);
        }

        @Override
        public int hashCode() {
            return id.hashCode();
        }
    }

    static class Shop {
        @Autowired
        Body body;

        @Once
        public int any(Object key) {
            return body.run();
        }

        @Once(varyBy = "tenant")
        public int perTenant(Object key) {
            return body.run();
        }

        @Once(key = "{#shop, #part}")
        public int pair(String shop, Object part) {
            return body.run();
        }

        @Once
        public int user(long id) {
            return body.run();
        }

        @Once
        public int user(String name) {
            return body.run();
        }

        @OnceFlush(method = "any", key = "#key")
        @OnceFlush(method = "perTenant", key = "#key")
        @OnceFlush(method = "pair", key = "#key")
        public void write(Object key) {}

        @OnceFlush(method = "user", key = "#id")
        public void writeUser(long id) {}

        @OnceFlush(method = "any", key = "#draft.id")
        public void save(Draft draft, String id) {
            draft.id = id;
        }

        @OnceFlush(method = "any", key = "#draft.id.trim()")
        public void failsBefore(Draft draft, String id) {
            draft.id = id;
        }

        @OnceFlush(method = "any", key = "#id")
        public CompletableFuture<Void> later(long id, CompletableFuture<Void> write) {
            return write;
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private IntSupplier[] reading(Object... keys) {
        return Stream.of(keys).<IntSupplier>map(key -> () -> shop.any(key)).toArray(IntSupplier[]::new);
    }

    static Stream<Arguments> exact() {
        UUID id = new UUID(1, 2);
        return Stream.of(
                Arguments.of("Aa", "Aa", "BB"),
                Arguments.of(1, 1L, 2L),
                Arguments.of(BigInteger.ONE, (short) 1, 2L),
                Arguments.of("007", 7L, 8L),
                Arguments.of(id.toString(), id, new UUID(3, 4)),
                Arguments.of("PAID", Status.PAID, Status.NEW),
                Arguments.of(LocalDate.EPOCH, LocalDate.EPOCH, LocalDate.MAX),
                Arguments.of(new Sku("A"), new Sku("A"), new Sku("B")),
                Arguments.of(new AnyCase("a"), new AnyCase("A"), new AnyCase("B")),
                Arguments.of(URI.create("a://HOST"), URI.create("a://host"), URI.create("a://other")),
                Arguments.of(Set.of(1, 3), 3L, 2L),
                Arguments.of(new long[] {1, 3}, 3, 2),
                Arguments.of(1, 1L, null));
    }

    @ParameterizedTest
    @MethodSource("exact")
    void valueOfTheKeysKindTakesJustItsEntryForEveryTenant(
            Object value, Object matching, Object other, CapturedOutput output) {
        assertThat(flushed(
                        () -> shop.write(value),
                        () -> shop.any(matching),
                        () -> shop.any(other),
                        () -> tenant.as("acme", () -> shop.perTenant(matching)),
                        () -> tenant.as("zeta", () -> shop.perTenant(matching)),
                        () -> tenant.as("zeta", () -> shop.perTenant(other))))
                .containsExactly(0, 2, 3);
        assertThat(output.getAll()).doesNotContain("flushed whole");
    }

    static Stream<Arguments> whole() {
        return Stream.of(
                Arguments.of(42L, "00042", "1"),
                Arguments.of("s3cret", 1L, 2L),
                Arguments.of(Status.NEW, "new", "old"),
                Arguments.of("paid", Status.PAID, Status.NEW),
                Arguments.of(7L, 7L, "seven"),
                Arguments.of("A", new Sku("A"), new Sku("B")),
                Arguments.of(new Draft("A"), new Draft("A"), new Draft("B")),
                Arguments.of(List.of(1L), List.of(1L, 2L), List.of(3L)),
                Arguments.of(Optional.of(1L), 1L, 2L),
                Arguments.of(null, 1L, null),
                Arguments.of(Arrays.asList(1L, null), 1L, 2L),
                Arguments.of(IntStream.rangeClosed(0, 100_000).boxed().toList(), -1, -2));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("whole")
    void anyOtherValueTakesTheOverloadWithOneWarning(Object value, Object first, Object second, CapturedOutput output) {
        shop.write(value);

        assertThat(flushed(() -> shop.write(value), reading(first, second))).containsExactly(0, 1);
        shop.write(value);
        assertThat(output.getAll())
                .containsOnlyOnce("shop.any was flushed whole")
                .contains("tags")
                .doesNotContain("s3cret");
    }

    @Test
    void tupleIsMatchedPartByPart() {
        IntSupplier[] calls = {() -> shop.pair("x", 1L), () -> shop.pair("x", 2L), () -> shop.pair("y", 1L)};

        assertThat(flushed(() -> shop.write(List.of("x", "1")), calls)).containsExactly(0);
        assertThat(flushed(() -> shop.write(List.of(List.of("x", 2), List.of("y", 1))), calls))
                .containsExactly(1, 2);
        assertThat(flushed(() -> shop.write(List.of("x")), calls)).containsExactly(0, 1, 2);
    }

    @Test
    void emptyCollectionTakesNothing() {
        assertThat(flushed(() -> shop.write(List.of()), reading(1L))).isEmpty();
    }

    @Test
    void overloadOfAnotherKindGoesWhole() {
        assertThat(flushed(
                        () -> shop.writeUser(70), () -> shop.user(70), () -> shop.user(71), () -> shop.user("alice")))
                .containsExactly(0, 2);
    }

    @Test
    void keyThatTheWriterChangesIsReadBeforeAndAfter() {
        assertThat(flushed(() -> shop.save(new Draft("old"), "new"), reading("old", "new", "other")))
                .containsExactly(0, 1);
        assertThat(flushed(() -> shop.save(new Draft(null), "new"), reading("old", "new")))
                .containsExactly(1);
    }

    @Test
    void failedReadingTakesTheOverload() {
        assertThat(flushed(() -> shop.failsBefore(new Draft(null), "new"), reading("old", "new")))
                .containsExactly(0, 1);
    }

    @Test
    void keyThatStaysNullTakesTheOverloadEvenAfterACallWithNull() {
        context.getBean(Body.class).failNext(new IllegalStateException());
        assertThatIllegalStateException().isThrownBy(() -> shop.any(null));

        assertThat(flushed(() -> shop.save(new Draft(null), null), reading("A", "B")))
                .containsExactly(0, 1);
    }

    @Test
    void commitDecidesAgainWhetherTheFlushIsExact() {
        shop.any(7L);
        int old = transactions.execute(status -> {
            shop.write("1");
            return CompletableFuture.supplyAsync(() -> shop.any("1")).join();
        });

        assertThat(shop.any("1")).isNotEqualTo(old);
    }

    @Test
    void writerThatEndsOnAnotherThreadIsRepeatedAtItsCallersCommit() {
        int old = transactions.execute(status -> {
            CompletableFuture<Void> write = new CompletableFuture<>();
            shop.later(1, write);
            return CompletableFuture.supplyAsync(() -> {
                        write.complete(null);
                        return shop.any(1L);
                    })
                    .join();
        });

        assertThat(shop.any(1L)).isNotEqualTo(old);
    }

    @Test
    void forgettingOneCallSparesOtherOverloadsAndOverlappingLists() {
        assertThat(flushed(() -> cache.forgetCall(shop, "user", 70L), () -> shop.user(70), () -> shop.user("alice")))
                .containsExactly(0);
        assertThat(flushed(() -> cache.forgetCall(shop, "any", List.of(1)), reading(List.of(1), List.of(1, 2), "1")))
                .containsExactly(0);
    }

    @Test
    void storedArgumentCannotHideFromForgetCallByChanging() {
        Draft reused = new Draft("p");
        Runnable whileChanged = () -> {
            reused.id = "q";
            cache.forgetCall(shop, "any", new Draft("p"));
            reused.id = "p";
        };

        assertThat(flushed(whileChanged, reading(reused, new Draft("other")))).containsExactly(0);
    }
}

package example.flush;

import static example.support.Reruns.flushed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import example.support.Apps;
import example.support.Body;
import java.sql.Timestamp;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

/** A flush key of another type than its target's keys is converted, or else widened. It never just misses. */
@ExtendWith(OutputCaptureExtension.class)
class FlushKeyFormsTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Body.class, Shop.class);
    private final Shop shop = context.getBean(Shop.class);

    record Sku(String value) {}

    record OrderId(long value) {}

    /** Equal only to itself, as a JPA entity's list is. */
    static class Bag<T> extends ArrayList<T> {

        Bag(List<T> elements) {
            super(elements);
        }

        @Override
        public boolean equals(Object other) {
            return this == other;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(this);
        }
    }

    public record Product(String sku, int stock) {

        public Product(String sku) {
            this(sku, 0);
        }
    }

    static class Shop {

        @Autowired
        Body body;

        @Once
        public int text(String sku) {
            return body.run();
        }

        @Once
        public int wrapped(Sku sku) {
            return body.run();
        }

        @Once
        public int product(Product product) {
            return body.run();
        }

        @Once
        public int find(String sku) {
            return body.run();
        }

        @Once
        public int find(List<String> skus) {
            return body.run();
        }

        @Once
        public int several(Collection<Long> ids) {
            return body.run();
        }

        @Once
        public int optional(Optional<Long> id) {
            return body.run();
        }

        @Once
        public int order(OrderId id) {
            return body.run();
        }

        @Once
        public int since(Date date) {
            return body.run();
        }

        @Once(key = "#id")
        public int any(Object id) {
            return body.run();
        }

        @OnceFlush(method = "text", key = "#key")
        @OnceFlush(method = "wrapped", key = "#key")
        @OnceFlush(method = "product", key = "#key")
        @OnceFlush(method = "find", key = "#key")
        @OnceFlush(method = "several", key = "#key")
        @OnceFlush(method = "optional", key = "#key")
        @OnceFlush(method = "order", key = "#key")
        @OnceFlush(method = "since", key = "#key")
        @OnceFlush(method = "any", key = "#key")
        public void write(Object key) {}

        @OnceFlush(method = "any", key = "#id[0]")
        public void renumber(int[] id, Runnable meanwhile) {
            meanwhile.run();
            id[0]++;
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    /** The positions of the calls that run again after a write with this key. */
    private List<Integer> flushedBy(Object key, IntSupplier... calls) {
        return flushed(() -> shop.write(key), calls);
    }

    @Test
    void objectIsNeverTurnedIntoText(CapturedOutput output) {
        for (Object key : List.of(new Sku("A"), new Product("A"))) {
            assertThat(flushedBy(key, () -> shop.text("A"), () -> shop.text("B")))
                    .containsExactly(0, 1);
        }
        assertThat(output.getAll()).contains("shop.text was flushed whole");
    }

    @Test
    void textBecomesARecordOfOneComponentAndNoOtherObject() {
        assertThat(flushedBy("A", () -> shop.wrapped(new Sku("A")), () -> shop.wrapped(new Sku("B"))))
                .containsExactly(0);
        assertThat(flushedBy("A", () -> shop.product(new Product("A", 5)))).containsExactly(0);
    }

    @Test
    void overloadThatTheKeyDoesNotFitIsFlushedWhole(CapturedOutput output) {
        assertThat(flushedBy("A", () -> shop.find("A"), () -> shop.find("B"), () -> shop.find(List.of("A", "B"))))
                .containsExactly(0, 2);
        assertThat(output.getAll()).doesNotContain("shop.find was flushed whole");
    }

    @Test
    void forgettingOneCallSparesTheOtherOverload() {
        int kept = shop.find(List.of("A"));
        shop.find("A");

        assertThat(context.getBean(OnceCache.class).forgetCall(shop, "find", "A"))
                .isOne();
        assertThat(shop.find(List.of("A"))).isEqualTo(kept);
    }

    @Test
    void elementsAreConvertedButNotTheKindOfCollection() {
        IntSupplier[] calls = {() -> shop.several(List.of(1L, 2L)), () -> shop.several(List.of(3L))};

        assertThat(flushedBy(List.of(1, 2), calls)).containsExactly(0);
        assertThat(flushedBy(Set.of(1L, 2L), calls)).containsExactly(0, 1);
    }

    @Test
    void numberBecomesARecordOfAnotherNumberType() {
        for (Object key : List.of(1, 1L, "1", Optional.of(1))) {
            assertThat(flushedBy(key, () -> shop.order(new OrderId(1)), () -> shop.order(new OrderId(2))))
                    .containsExactly(0);
        }
    }

    @Test
    void listWithItsOwnEqualsMatchesAPlainOneBothWays() {
        IntSupplier plain = () -> shop.several(List.of(1L));
        Bag<Long> bag = new Bag<>(List.of(1L));

        assertThat(flushedBy(bag, plain, () -> shop.several(List.of(2L)))).containsExactly(0);
        assertThat(flushedBy(List.of(1L), plain, () -> shop.several(bag))).containsExactly(0, 1);
    }

    @Test
    void collectionOfAnotherKindIsFlushedTooEvenWhenEmpty() {
        assertThat(flushedBy(List.of(), () -> shop.several(Set.of()), () -> shop.text("A")))
                .containsExactly(0);
        assertThat(flushedBy(Set.of(1L), () -> shop.several(Set.of(1L)), () -> shop.several(List.of(1L))))
                .containsExactly(0, 1);
    }

    @Test
    void listNamesItselfAndItsElements() {
        assertThat(flushedBy(List.of("A"), () -> shop.any("A"), () -> shop.any(List.of("A")), () -> shop.any("B")))
                .containsExactly(0, 1);
    }

    @Test
    void timestampFlushesADate() {
        assertThat(flushedBy(new Timestamp(5000), () -> shop.since(new Date(5000))))
                .containsExactly(0);
    }

    @Test
    void containerWithContentsNotSeenYetDrawsNoWarning(CapturedOutput output) {
        flushedBy(List.of(1L), () -> shop.several(List.of()), () -> shop.any(List.of(1L, 2L)));
        flushedBy(Optional.of(1L), () -> shop.optional(Optional.empty()), () -> shop.any(Optional.empty()));

        assertThat(output.getAll().lines().filter(line -> line.contains("was flushed whole")))
                .noneMatch(line -> line.contains("shop.optional") || line.contains("shop.any"));
    }

    @Test
    void valueIsConvertedIntoAnOptional() {
        IntSupplier[] calls = {
            () -> shop.optional(Optional.of(1L)),
            () -> shop.any(Optional.of(1L)),
            () -> shop.optional(Optional.empty()),
            () -> shop.any(Optional.of(2L))
        };

        assertThat(flushedBy(1, calls)).containsExactly(0, 1);
        assertThat(flushedBy(Optional.of(2), calls)).containsExactly(3);
        assertThat(flushedBy(null, calls)).containsExactly(2);
    }

    @Test
    void firstKeyOfAMethodStoredDuringTheWriteIsFlushed() {
        shop.renumber(new int[] {1}, () -> shop.any(1L));

        assertThat(shop.any(1L)).isEqualTo(2);
    }

    @Test
    void argumentThatCannotBeReadIsStillABypass() {
        Set<Long> detached = new AbstractSet<>() {
            @Override
            public Iterator<Long> iterator() {
                throw new IllegalStateException();
            }

            @Override
            public int size() {
                return 1;
            }
        };

        assertThat(List.of(shop.several(detached), shop.several(detached))).containsExactly(1, 2);
    }
}

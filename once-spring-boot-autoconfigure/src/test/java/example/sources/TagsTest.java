package example.sources;

import static example.support.Reruns.flushed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import example.support.Apps;
import example.support.Body;
import example.support.Task;
import java.net.URI;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

/** Tags with values, on results and on flushes. */
@ExtendWith(OutputCaptureExtension.class)
class TagsTest {
    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Body.class, Catalog.class, Admin.class);
    private final Catalog catalog = context.getBean(Catalog.class);
    private final Admin admin = context.getBean(Admin.class);
    private final Body body = context.getBean(Body.class);
    private final OnceCache cache = context.getBean(OnceCache.class);

    public static class Product {
        public String sku;
        int run;

        Product(String sku, int run) {
            this.sku = sku;
            this.run = run;
        }
    }

    static class Catalog {
        @Autowired
        Body body;

        @Once(tags = "product:#{#id}")
        public int byId(Object id) {
            return body.run();
        }

        @Once(tags = "product:#{#result.![sku]}")
        public List<Product> search(List<String> skus) {
            int run = body.run();
            return skus.stream().map(sku -> new Product(sku, run)).toList();
        }

        @Once(tags = "product:#{#result?.sku}")
        public Product find(String sku) {
            int run = body.run();
            return sku.equals("missing") ? null : new Product(sku, run);
        }

        @Once(tags = "stock:#{#shop}/#{#sku}")
        public int stock(int shop, String sku) {
            return body.run();
        }
    }

    static class Admin {
        @OnceFlush(tags = "product:#{#id}")
        public void save(Object id) {}

        @OnceFlush(tags = "product:#{#product.sku}")
        public void rename(Product product, String sku) {
            if (product != null) {
                product.sku = sku;
            }
        }

        @OnceFlush(tags = "product:#{#result}")
        public String create(Supplier<String> sku) {
            return sku.get();
        }
    }

    static class Misspelt {
        @Once(tags = {"product:#{#skew}", "#{#sku}"})
        public int price(String sku) {
            return 0;
        }

        @OnceFlush(tags = "product:#{#sku +}")
        public void save(String sku) {}
    }

    static class Shelf {
        @Autowired
        Body body;

        @Once(tags = {"prices", "product:#{#sku}"})
        public int price(String sku) {
            return body.run();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private IntSupplier[] reading(Object... ids) {
        return Stream.of(ids).<IntSupplier>map(id -> () -> catalog.byId(id)).toArray(IntSupplier[]::new);
    }

    /** How many runs a call needs after a write. */
    private int runsAfter(Runnable write, Runnable call) {
        call.run();
        write.run();
        int before = body.runs();
        call.run();
        return body.runs() - before;
    }

    static Stream<Arguments> values() {
        return Stream.of(
                Arguments.of("a*b", "a*b"),
                Arguments.of(42L, "42"),
                Arguments.of(true, "true"),
                Arguments.of(new UUID(0, 1), "00000000-0000-0000-0000-000000000001"),
                Arguments.of(OnceScope.REQUEST, "REQUEST"),
                Arguments.of(LocalDate.EPOCH, "1970-01-01"));
    }

    @ParameterizedTest
    @MethodSource("values")
    void valueIsNamedByItsStandardText(Object value, String text) {
        assertThat(flushed(() -> admin.save(text), reading(value, "other"))).containsExactly(0);
        assertThat(flushed(() -> admin.save(value), reading(value, "other"))).containsExactly(0);
        assertThat(flushed(() -> cache.flushTag("product:" + text), reading(value, "other")))
                .containsExactly(0);
    }

    @Test
    void collectionGivesOneTagPerElement() {
        assertThat(flushed(
                        () -> admin.save(List.of("B", "D")),
                        () -> catalog.search(List.of("A", "B")).get(0).run,
                        () -> catalog.search(List.of("A", "C")).get(0).run))
                .containsExactly(0);
    }

    @Test
    void tagMayHoldSeveralValues() {
        assertThat(flushed(
                        () -> cache.flushTag("stock:1/A"),
                        () -> catalog.stock(1, "A"),
                        () -> catalog.stock(2, "A"),
                        () -> catalog.stock(1, "B")))
                .containsExactly(0);
    }

    @Test
    void nothingFoundGoesWithAnyProductAndDrawsNoWarning(CapturedOutput output) {
        assertThat(runsAfter(() -> admin.save("new"), () -> catalog.find("missing")))
                .isOne();
        assertThat(runsAfter(() -> admin.save("new"), () -> catalog.search(List.of())))
                .isOne();
        assertThat(runsAfter(() -> admin.save("new"), () -> catalog.find("A"))).isZero();
        assertThat(output.getAll()).doesNotContain("stands for all");
    }

    @Test
    void valueOfAnotherTypeStandsForTheFamily(CapturedOutput output) {
        assertThat(flushed(() -> admin.save("A"), reading(1.5, "B"))).containsExactly(0);
        assertThat(flushed(() -> admin.save(URI.create("s3cret")), reading("A", "B")))
                .containsExactly(0, 1);
        assertThat(output.getAll())
                .contains("java.lang.Double", "java.net.URI", "product:*")
                .doesNotContain("s3cret");
    }

    @Test
    void writerWhoseTagCannotBeReadFlushesTheFamily(CapturedOutput output) {
        assertThat(flushed(() -> admin.rename(null, "A"), () -> catalog.byId("B"), () -> catalog.stock(1, "B")))
                .containsExactly(0);
        assertThat(output.getAll()).containsOnlyOnce("could not be read");
    }

    @Test
    void writerReadsItsTagsBeforeAndAfterTheBody() {
        assertThat(flushed(() -> admin.rename(new Product("A", 0), "B"), reading("A", "B", "C")))
                .containsExactly(0, 1);
    }

    @Test
    void writerThatNamesItsResultFlushesTheFamilyIfItThrows() {
        assertThat(flushed(() -> admin.create(() -> "A"), reading("A", "B"))).containsExactly(0);
        assertThat(flushed(
                        () -> catchThrowable(() ->
                                admin.create(() -> Optional.<String>empty().orElseThrow())),
                        reading("A", "B")))
                .containsExactly(0, 1);
    }

    @Test
    void flushWinsOverARunWhoseTagOnlyTheResultShows() throws Exception {
        body.next(() -> admin.save("A"));
        assertThat(catalog.find("A").run).isNotEqualTo(catalog.find("A").run);
        body.next(() -> admin.save("A"));
        assertThat(catalog.find("B")).isSameAs(catalog.find("B"));
    }

    @Test
    void callerWhoJoinedAfterSuchAFlushTriesAgain() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Product> first = Task.start(() -> catalog.find("A"));
        gate.awaitEntered();
        Task<Product> before = Task.waiting(() -> catalog.find("A"));
        admin.save("A");
        Task<Product> after = Task.waiting(() -> catalog.find("A"));
        gate.open();
        assertThat(List.of(first.get().run, before.get().run, after.get().run)).containsExactly(1, 1, 2);
    }

    @Test
    void flushCountsTheEntriesThatCarriedTheTag() {
        catalog.byId("A");
        catalog.byId("B");
        catalog.find("A");
        assertThat(List.of(cache.flushTag("product:A"), cache.flushTag("product:A"), cache.flushTag("product:*")))
                .containsExactly(2L, 0L, 1L);
    }

    @Test
    void tagOfNoFamilyIsRefusedWithTheKnownNames() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> cache.flushTag("prodcut:s3cret"))
                .withMessageContaining("product:*")
                .withMessageNotContaining("s3cret");
    }

    @Test
    void faultyTagsStopStartUp() {
        Apps.with(Misspelt.class).run(Apps.refused("#skew", "must begin with the name of a family", "misspelt.save"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"prices", "product:A"})
    void childContextFlushesItsParentToo(String tag) {
        Apps.with(Body.class, Shelf.class)
                .run(parent -> Apps.with(Body.class, Shelf.class)
                        .withParent(parent.getSourceApplicationContext())
                        .run(child -> assertThat(flushed(
                                        () -> child.getBean(OnceCache.class).flushTag(tag),
                                        () -> parent.getBean(Shelf.class).price("A"),
                                        () -> child.getBean(Shelf.class).price("A")))
                                .containsExactly(0, 1)));
    }
}

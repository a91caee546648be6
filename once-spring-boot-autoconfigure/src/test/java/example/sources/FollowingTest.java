package example.sources;

import static example.support.Reruns.flushed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import dev.once.function.Memo;
import example.support.Apps;
import example.support.Body;
import example.support.OnceTicker;
import example.support.Task;
import io.micrometer.context.ContextExecutorService;
import io.micrometer.context.ContextSnapshotFactory;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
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

/** A flush that reaches a memoized call also reaches the results that were made from it. */
@ExtendWith(OutputCaptureExtension.class)
class FollowingTest {
    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), Body.class, OnceTicker.class, Prices.class, Offers.class);
    private final Prices prices = context.getBean(Prices.class);
    private final Offers offers = context.getBean(Offers.class);
    private final Body body = context.getBean(Body.class);
    private final OnceCache cache = context.getBean(OnceCache.class);
    private final OnceTicker ticker = context.getBean(OnceTicker.class);

    static class Prices {
        @Autowired
        Body body;

        @Once(
                tags = {"prices", "product:#{#sku}"},
                condition = "#sku != 'uncached'")
        public int price(String sku) {
            return body.run();
        }

        @Once(maxSize = 1)
        public int latest(int key) {
            return body.run();
        }

        @Once(ttl = "10m", staleOnError = "1h")
        public int rate(String currency) {
            return body.run();
        }

        @OnceFlush(method = "price", key = "#sku")
        public void update(String sku) {}
    }

    /** Each method runs what it is given, and keys on a name. */
    static class Offers {
        @Autowired
        Body body;

        @Once(key = "#name")
        public int offer(String name, Runnable uses) {
            uses.run();
            return body.run();
        }

        @Once(key = "#name", standalone = true)
        public int standalone(String name, Runnable uses) {
            uses.run();
            return body.run();
        }

        @Once(key = "#name", ttl = "inherit")
        public int inheriting(String name, Runnable uses) {
            uses.run();
            return body.run();
        }

        @Once(key = "#name", ttl = "never")
        public int lasting(String name, Runnable uses) {
            uses.run();
            return body.run();
        }

        @Once(key = "#name", ttl = "1m", staleOnError = "1h")
        public int forgiving(String name, Runnable uses) {
            uses.run();
            return body.run();
        }

        @Once(key = "0")
        public void effect(Runnable uses) {
            uses.run();
            body.run();
        }

        @Once(key = "0")
        public Executor resource(Runnable uses) {
            uses.run();
            body.run();
            return Runnable::run;
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private int offer(String sku) {
        return offers.offer(sku, () -> prices.price(sku));
    }

    static Stream<Arguments> flushes() {
        return Stream.of(
                reaching("key", test -> test.prices.update("A"), 0),
                reaching("call", test -> test.cache.forgetCall(test.prices, "price", "A"), 0),
                reaching("tag with a value", test -> test.cache.flushTag("product:A"), 0),
                reaching("family", test -> test.cache.flushTag("product:*"), 0, 1),
                reaching("plain tag", test -> test.cache.flushTag("prices"), 0, 1),
                reaching("method", test -> test.cache.flush("prices", "price"), 0, 1),
                reaching("bean", test -> test.cache.flush("prices"), 0, 1),
                reaching("instance", test -> test.cache.forget(test.prices), 0, 1),
                reaching("another method", test -> test.cache.flush("prices", "rate")));
    }

    private static Arguments reaching(String name, Consumer<FollowingTest> flush, Integer... reached) {
        return Arguments.of(name, flush, List.of(reached));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("flushes")
    void flushReachesWhatWasMadeFromARunOrAHit(String name, Consumer<FollowingTest> flush, List<Integer> reached) {
        assertThat(flushed(() -> flush.accept(this), () -> offer("A"), () -> offer("B")))
                .isEqualTo(reached);
        cache.flush("offers");
        assertThat(flushed(() -> flush.accept(this), () -> offer("A"), () -> offer("B")))
                .isEqualTo(reached);
    }

    @Test
    void flushOfTheOuterResultSparesTheInnerOne() {
        assertThat(flushed(() -> cache.flush("offers"), () -> offer("A"), () -> prices.price("A")))
                .containsExactly(0);
    }

    @Test
    void innerCallThatThrewIsFollowed() {
        body.failNext(new IllegalStateException());
        assertThat(flushed(
                        () -> prices.update("A"),
                        () -> offers.offer("A", () -> catchThrowable(() -> prices.price("A")))))
                .containsExactly(0);
    }

    @Test
    void innerCallThatJoinedIsFollowed() throws Exception {
        Body.Gate gate = body.holdNext();
        Task.start(() -> prices.price("A"));
        gate.awaitEntered();
        Task<Integer> outer = Task.waiting(() -> offer("A"));
        gate.open();
        outer.get();
        assertThat(flushed(() -> cache.flushTag("product:A"), () -> offer("A"))).containsExactly(0);
    }

    @Test
    void bypassedInnerCallPassesUpItsMethodAndFamily() {
        assertThat(flushed(() -> prices.update("B"), () -> offer("uncached"))).containsExactly(0);
        assertThat(flushed(() -> cache.flushTag("product:B"), () -> offer("uncached")))
                .containsExactly(0);
        cache.disable("prices");
        assertThat(flushed(() -> cache.flushTag("product:B"), () -> offer("A"))).containsExactly(0);
    }

    @Test
    void evictionFlushesNothingAndALaterFlushStillPassesUp() {
        IntSupplier outer = () -> offers.offer("A", () -> prices.latest(0));
        assertThat(flushed(() -> IntStream.range(1, 100).forEach(prices::latest), outer))
                .isEmpty();
        assertThat(flushed(() -> cache.forgetCall(prices, "latest", 0), outer)).containsExactly(0);
    }

    @Test
    void flushWinsOverAnOuterRunAndThoseWhoJoinAfterIt() throws Exception {
        prices.price("A");
        Body.Gate gate = body.holdNext();
        Task<Integer> first = Task.start(() -> offer("A"));
        gate.awaitEntered();
        prices.update("A");
        int second = offer("A");
        gate.open();
        assertThat(first.get()).isNotEqualTo(second);
        assertThat(offer("A")).isEqualTo(second);
    }

    @Test
    void flushRemovesTheOuterValueThatWouldAnswerAFailure() {
        offers.forgiving("A", () -> prices.price("A"));
        ticker.advance("2m");
        prices.update("A");
        body.failNext(new IllegalStateException());
        assertThatIllegalStateException().isThrownBy(() -> offers.forgiving("A", () -> {}));
    }

    @Test
    void standaloneVoidResourceAndFunctionFollowNothing() {
        Runnable uses = () -> prices.price("A");
        Runnable all = () -> {
            offers.standalone("A", uses);
            offers.effect(uses);
            offers.resource(uses);
            function();
        };
        all.run();
        int runs = body.runs();
        prices.update("A");
        all.run();
        assertThat(body.runs()).isEqualTo(runs);
    }

    private int function() {
        return Memo.once(this, () -> prices.price("A") + body.run());
    }

    @Test
    void standaloneResultIsFollowedButPassesOnNothing() {
        IntSupplier outer = () -> offers.offer("A", () -> offers.standalone("A", () -> prices.price("A")));
        assertThat(flushed(() -> prices.update("A"), outer)).isEmpty();
        assertThat(flushed(() -> cache.flush("offers", "standalone"), outer)).containsExactly(0);
    }

    @Test
    void functionIsFollowed() {
        assertThat(flushed(() -> cache.forget(this), () -> offers.offer("A", this::function)))
                .containsExactly(0);
    }

    @Test
    void manyLabelsWidenToTheirMethodAndFamily() {
        IntSupplier few =
                () -> offers.offer("few", () -> IntStream.range(0, 128).forEach(i -> prices.price("" + i)));
        IntSupplier many =
                () -> offers.offer("many", () -> IntStream.range(0, 129).forEach(i -> prices.price("" + i)));
        assertThat(flushed(() -> prices.update("other"), few, many)).containsExactly(1);
        assertThat(flushed(() -> cache.flushTag("product:other"), few, many)).containsExactly(1);
        assertThat(flushed(() -> cache.flush("prices", "rate"), few, many)).isEmpty();
    }

    private int nested(int depth) {
        return depth == 0 ? prices.price("A") : offers.offer("" + depth, () -> nested(depth - 1));
    }

    @Test
    void flushPassesUpARecursion300Deep() {
        assertThat(flushed(() -> prices.update("A"), () -> nested(300), () -> nested(1)))
                .containsExactly(0, 1);
    }

    @Test
    void callOnAThreadThatGotTheContextIsFollowed() {
        ExecutorService plain = Executors.newSingleThreadExecutor();
        Executor propagating = ContextExecutorService.wrap(
                plain, ContextSnapshotFactory.builder().build());
        try {
            IntSupplier outer = () -> offers.offer(
                    "A",
                    () -> CompletableFuture.supplyAsync(() -> prices.price("A"), propagating)
                            .join());
            assertThat(flushed(() -> prices.update("A"), outer)).containsExactly(0);
        } finally {
            plain.shutdown();
        }
    }

    @Test
    void inheritedTtlEndsWithTheFirstSource() {
        prices.rate("EUR");
        ticker.advance("4m");
        IntSupplier both =
                () -> offers.inheriting("both", () -> List.of("EUR", "USD").forEach(prices::rate));
        IntSupplier later = () -> offers.inheriting("later", () -> prices.rate("USD"));
        IntSupplier timeless = () -> offers.inheriting("timeless", () -> prices.price("A"));
        assertThat(flushed(() -> ticker.advance("359s"), both, later, timeless)).isEmpty();
        assertThat(flushed(() -> ticker.advance("1s"), both, later, timeless)).containsExactly(0);
        assertThat(flushed(() -> ticker.advance("1000d"), both, later, timeless))
                .containsExactly(0, 1);
    }

    @Test
    void resultThatInheritsFromAStaleAnswerIsNotStored() {
        prices.rate("EUR");
        ticker.advance("11m");
        body.failNext(new IllegalStateException());
        assertThat(flushed(() -> {}, () -> offers.inheriting("A", () -> prices.rate("EUR"))))
                .containsExactly(0);
    }

    @Test
    void resultWithoutATtlOutlivesItsSourceWithOneWarning(CapturedOutput output) {
        Runnable uses = () -> prices.rate("EUR");
        assertThat(flushed(
                        () -> ticker.advance("1d"),
                        () -> offers.offer("A", uses),
                        () -> offers.offer("B", uses),
                        () -> offers.lasting("A", uses)))
                .isEmpty();
        assertThat(output.getAll())
                .containsOnlyOnce("has no ttl")
                .contains("offers.offer has no ttl", "\"inherit\"", "\"never\"");
    }

    @Test
    void defaultRestoresResultsThatFollowNothing() {
        Apps.with(Body.class, Prices.class, Offers.class)
                .withPropertyValues("once.defaults.standalone=true")
                .run(app -> {
                    Prices inner = app.getBean(Prices.class);
                    assertThat(flushed(
                                    () -> inner.update("A"),
                                    () -> app.getBean(Offers.class).offer("A", () -> inner.price("A"))))
                            .isEmpty();
                });
    }

    @Test
    void bypassedInnerCallPassesUpItsTtl() {
        context.getBean(OnceCache.class).disable("prices");
        IntSupplier outer = () -> offers.inheriting("A", () -> prices.rate("EUR"));

        assertThat(flushed(() -> ticker.advance("599s"), outer)).isEmpty();
        assertThat(flushed(() -> ticker.advance("1s"), outer)).containsExactly(0);
    }
}

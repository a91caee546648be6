package example.flush;

import static example.support.Reruns.flushed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceFlush;
import dev.once.function.Memo;
import example.support.Apps;
import example.support.Body;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Scope;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

@ExtendWith(OutputCaptureExtension.class)
class FlushOnWriteTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Body.class, Shop.class, Rates.class);
    private final Shop shop = context.getBean(Shop.class);
    private final Body body = context.getBean(Body.class);
    private final OnceCache cache = context.getBean(OnceCache.class);

    public static class Item {

        public long id;

        Item(long id) {
            this.id = id;
        }
    }

    static class Rates {

        @Once(tags = "money")
        public Object rate() {
            return new Object();
        }
    }

    @Scope("prototype")
    static class Shop {

        @Autowired
        Body body;

        @Once(tags = "money")
        public int byId(long id) {
            return body.run();
        }

        @Once(key = "#item.id")
        public int describe(Item item, String style) {
            return body.run();
        }

        @Once(key = "{#shop, #id}")
        public int pair(String shop, long id) {
            return body.run();
        }

        @OnceFlush(method = "pair", key = "{#shop, #id}")
        public void writePair(String shop, int id) {}

        public Object function() {
            return Memo.once(this, Object::new);
        }

        @OnceFlush
        public void all() {
            body.run();
        }

        @OnceFlush(method = "byId")
        public void method() {}

        @OnceFlush(method = "byId", key = "#id")
        @OnceFlush(method = "describe", key = "#id")
        public void entry(Object id) {}

        @OnceFlush(method = "byId", key = "#item.id")
        public void renumber(Item item, long id) {
            item.id = id;
        }

        @OnceFlush(method = "byId", key = "#result.id")
        public Item create(long id) {
            return new Item(id);
        }

        @OnceFlush(tags = "money")
        public void tagged() {}

        @OnceFlush(method = "byId")
        public <T> CompletableFuture<T> future(CompletableFuture<T> source) {
            return source;
        }

        @OnceFlush(method = "byId")
        public <T> Mono<T> mono(Mono<T> source) {
            return source;
        }

        @OnceFlush(method = "byId")
        public <T> Flux<T> flux(Flux<T> source) {
            return source;
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    /** Which of ids 1 to 3, and then of the described items 1 and 2, a write flushes. */
    private List<Integer> flushedBy(Runnable write) {
        List<Integer> positions = flushed(
                write,
                () -> shop.byId(1),
                () -> shop.byId(2),
                () -> shop.byId(3),
                () -> shop.describe(new Item(1), "long"),
                () -> shop.describe(new Item(2), "long"));
        return positions.stream().map(i -> i < 3 ? i + 1 : 8 + i).toList();
    }

    @Test
    void bareFlushReachesAllResultsOfThisInstanceOnly() {
        Shop other = context.getBean(Shop.class);
        int kept = other.byId(1);
        Object function = shop.function();

        assertThat(flushedBy(shop::all)).containsExactly(1, 2, 3, 11, 12);
        assertThat(shop.function()).isNotSameAs(function);
        assertThat(other.byId(1)).isEqualTo(kept);
    }

    @Test
    void flushActsAlsoWhenTheMethodThrows() {
        assertThat(flushedBy(() -> {
                    body.failNext(new IllegalStateException());
                    assertThatIllegalStateException().isThrownBy(shop::all);
                }))
                .hasSize(5);
    }

    @Test
    void methodReachesThatMethod() {
        assertThat(flushedBy(shop::method)).containsExactly(1, 2, 3);
    }

    @Test
    void keyIsConvertedToTheTargetsParameterOrKeyType() {
        for (Object id : List.of(2L, 2, "2")) {
            assertThat(flushedBy(() -> shop.entry(id))).containsExactly(2, 12);
        }
    }

    @Test
    void keyThatCannotBeWorkedOutFlushesTheMethodAndWarns(CapturedOutput output) {
        assertThat(flushedBy(() -> shop.entry("s3cret"))).containsExactly(1, 2, 3, 11, 12);
        assertThat(flushedBy(() -> shop.entry(new Item(1)))).containsExactly(1, 2, 3, 11, 12);
        assertThat(output.getAll()).contains("shop.byId was flushed whole").doesNotContain("s3cret");
    }

    @Test
    void keyIsReadBeforeAndAfterTheBodyOrFromItsResult() {
        assertThat(flushedBy(() -> shop.renumber(new Item(1), 3))).containsExactly(1, 3);
        assertThat(flushedBy(() -> shop.create(2))).containsExactly(2);
    }

    @Test
    void tagReachesEveryBeanAndInstance() {
        Rates rates = context.getBean(Rates.class);
        Object rate = rates.rate();

        assertThat(flushedBy(context.getBean(Shop.class)::tagged)).containsExactly(1, 2, 3);
        assertThat(rates.rate()).isNotSameAs(rate);
    }

    @Test
    void futureFlushesWhenItEndsAndBeforeTheCallerHears() {
        List<BiConsumer<CompletableFuture<String>, CompletableFuture<String>>> ends = List.of(
                (source, returned) -> source.complete("done"),
                (source, returned) -> source.completeExceptionally(new IOException()),
                (source, returned) -> returned.cancel(true));
        for (var end : ends) {
            CompletableFuture<String> source = new CompletableFuture<>();
            CompletableFuture<String> returned = shop.future(source);
            CompletableFuture<Long> heard = returned.handle((value, failure) -> cache.count());
            shop.byId(1);

            assertThat(cache.count()).isOne();
            end.accept(source, returned);
            assertThat(heard).isCompletedWithValue(0L);
            shop.byId(1);
            if (source.complete("the write lands after the cancellation")) {
                assertThat(cache.count()).isZero();
            }
        }
    }

    @Test
    void monoFlushesOnEachSubscriptionBeforeTheCallerHears() {
        for (Mono<String> source :
                List.of(Mono.just("done"), Mono.<String>empty(), Mono.<String>error(new IOException()))) {
            Mono<Long> heard = shop.mono(source)
                    .map(value -> cache.count())
                    .onErrorResume(e -> Mono.empty())
                    .switchIfEmpty(Mono.fromSupplier(cache::count));
            for (int subscription = 0; subscription < 2; subscription++) {
                shop.byId(1);
                StepVerifier.create(heard).expectNext(0L).verifyComplete();
            }
        }
        Disposable running = shop.mono(Mono.never()).subscribe();
        shop.byId(1);
        running.dispose();
        assertThat(cache.count()).isZero();
    }

    @Test
    void fluxPassesEveryElementOnAndFlushesAtItsEnd() {
        shop.byId(1);
        StepVerifier.create(shop.flux(Flux.range(1, 3))
                        .map(any -> cache.count())
                        .concatWith(Mono.fromSupplier(cache::count)))
                .expectNext(1L, 1L, 1L, 0L)
                .verifyComplete();

        shop.byId(1);
        StepVerifier.create(shop.flux(Flux.never())).thenCancel().verify();
        assertThat(cache.count()).isZero();
    }

    @Test
    void severalValuesNameAKeyEach() {
        assertThat(flushedBy(() -> shop.entry(List.of(1, 3)))).containsExactly(1, 3, 11);
        assertThat(flushedBy(() -> shop.entry(new long[] {2, 3}))).containsExactly(2, 3, 12);
    }

    @Test
    void listKeyIsConvertedPartByPart() {
        List.of(1, 2).forEach(id -> shop.pair("x", id));
        shop.writePair("x", 1);

        assertThat(List.of(shop.pair("x", 1), shop.pair("x", 2))).containsExactly(3, 2);
    }
}

package example.results;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import example.support.Body;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Task;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Every way to an answer ends in a copy. Each caller here empties what it gets. */
class CopiedAnswersTest {

    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), Body.class, OnceTicker.class, OnceExecutor.class, Names.class);
    private final Names names = context.getBean(Names.class);
    private final Body body = context.getBean(Body.class);

    static class Names {
        @Autowired
        Body body;

        @Once(copy = true, ttl = "1m", staleOnError = "1h")
        public List<Integer> list() {
            return new ArrayList<>(List.of(body.run()));
        }

        @Once(copy = true, refreshAfter = "1m")
        public List<Integer> refreshed() {
            return new ArrayList<>(List.of(body.run()));
        }

        @Once(copy = true, key = "1", condition = "#memoize")
        public Object given(Object value, boolean memoize) {
            body.run();
            return value;
        }

        @Once(copy = true, key = "1")
        public CompletableFuture<List<Integer>> future(CompletableFuture<List<Integer>> source) {
            return source;
        }

        @Once(copy = true, key = "1")
        public Mono<List<Integer>> mono(Mono<List<Integer>> source) {
            return source;
        }

        @Once(copy = true, key = "1")
        public <T> Flux<T> flux(Flux<T> source) {
            return source;
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private static List<Integer> one() {
        return new ArrayList<>(List.of(1));
    }

    private static List<Integer> take(List<Integer> answer) {
        List<Integer> seen = List.copyOf(answer);
        answer.clear();
        return seen;
    }

    @Test
    void firstCallerWaiterAndHitsEachGetTheirOwn() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<List<Integer>> first = Task.start(names::list);
        gate.awaitEntered();
        Task<List<Integer>> waiter = Task.waiting(names::list);
        gate.open();

        assertThat(List.of(take(first.get()), take(waiter.get()), take(names.list()), take(names.list())))
                .containsOnly(List.of(1));
    }

    @Test
    void staleAnswerIsACopy() {
        take(names.list());
        context.getBean(OnceTicker.class).advance("2m");
        body.failNext(new IllegalStateException());

        assertThat(List.of(take(names.list()), take(names.list()))).containsOnly(List.of(1));
        assertThat(Apps.figures(context, "names", "list").stale.sum()).isEqualTo(2);
    }

    @Test
    void refreshedValueIsCopied() throws Exception {
        take(names.refreshed());
        context.getBean(OnceTicker.class).advance("1m");
        assertThat(take(names.refreshed())).containsExactly(1);
        assertThat(context.getBean(OnceExecutor.class).drain()).isOne();

        assertThat(List.of(take(names.refreshed()), take(names.refreshed()))).containsOnly(List.of(2));
    }

    @Test
    void objectThatTheBodyKeepsDoesNotReachTheStore() {
        List<Integer> kept = one();
        assertThat(names.given(kept, true)).isNotSameAs(kept);
        kept.clear();

        assertThat(names.given(null, true)).isEqualTo(List.of(1));
    }

    @Test
    void callThatIsNotMemoizedKeepsItsResult() {
        List<Integer> kept = one();
        assertThat(names.given(kept, false)).isSameAs(kept);
    }

    @Test
    void waiterRunsItselfWhereThereIsNoCopy() throws Exception {
        Object own = new WeakReference<>("b");
        Body.Gate gate = body.holdNext();
        Task<Object> first = Task.start(() -> names.given(new WeakReference<>("a"), true));
        gate.awaitEntered();
        Task<Object> waiter = Task.waiting(() -> names.given(own, true));
        gate.open();

        assertThat(waiter.get()).isSameAs(own).isNotSameAs(first.get());
    }

    @Test
    void futuresGiveCopies() {
        CompletableFuture<List<Integer>> source = new CompletableFuture<>();
        var first = names.future(source);
        var waiter = names.future(null);
        source.complete(one());

        assertThat(List.of(
                        take(first.join()),
                        take(waiter.join()),
                        take(names.future(null).join()),
                        take(names.future(null).join())))
                .containsOnly(List.of(1));
    }

    @Test
    void cancellingTheLastFutureCancelsTheRun() {
        CompletableFuture<List<Integer>> source = new CompletableFuture<>();
        names.future(source).cancel(true);
        assertThat(source).isCancelled();
    }

    @Test
    void futureFailsAsItsBodyDid() {
        Exception failure = new IllegalStateException();
        assertThat(names.future(CompletableFuture.failedFuture(failure))
                        .handle((value, thrown) -> thrown)
                        .join())
                .isSameAs(failure);
    }

    @Test
    void eachSubscriberOfAMonoGetsACopy() {
        Sinks.One<List<Integer>> source = Sinks.one();
        Mono<List<Integer>> mono = names.mono(source.asMono()).map(CopiedAnswersTest::take);
        var first = mono.toFuture();
        var waiter = mono.toFuture();
        source.tryEmitValue(one()).orThrow();

        assertThat(List.of(first.join(), waiter.join(), mono.block(), mono.block()))
                .containsOnly(List.of(1));
    }

    @Test
    void eachSubscriberOfAFluxGetsCopies() {
        Sinks.Many<List<Integer>> source = Sinks.many().unicast().onBackpressureBuffer();
        Mono<List<List<Integer>>> all =
                names.flux(source.asFlux()).map(CopiedAnswersTest::take).collectList();
        var first = all.toFuture();
        source.tryEmitNext(one()).orThrow();
        var joined = all.toFuture();
        source.tryEmitNext(one()).orThrow();
        source.tryEmitComplete().orThrow();

        assertThat(List.of(first.join(), joined.join(), all.block(), all.block()))
                .containsOnly(List.of(one(), one()));
    }

    @Test
    void streamOfElementsWithNoCopyIsItsOwnersAlone() {
        Object owners = new WeakReference<>("a");
        Sinks.Many<Object> source = Sinks.many().unicast().onBackpressureBuffer();
        var first = names.flux(source.asFlux()).collectList().toFuture();
        var joined = names.flux(Flux.just("own")).collectList().toFuture();
        source.tryEmitNext(owners).orThrow();
        source.tryEmitComplete().orThrow();

        assertThat(first.join()).containsExactly(owners);
        assertThat(joined.join()).containsExactly("own");
    }
}

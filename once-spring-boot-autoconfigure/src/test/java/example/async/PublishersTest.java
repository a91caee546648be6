package example.async;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceException;
import example.support.Apps;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Tenant;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.reactivestreams.Subscription;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import reactor.core.Disposable;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;
import reactor.test.StepVerifier;
import reactor.test.publisher.TestPublisher;
import reactor.util.context.Context;

@ExtendWith(OutputCaptureExtension.class)
class PublishersTest {

    private static final Duration LIMIT = Duration.ofSeconds(30);

    private final ConfigurableApplicationContext context = Apps.start(
            Map.of("once.defaults.max-flux-elements", 50),
            OnceTicker.class,
            OnceExecutor.class,
            Feeds.class,
            Audit.class);
    private final Feeds feeds = context.getBean(Feeds.class);
    private final AtomicInteger subscriptions = new AtomicInteger();

    /** Each method returns what it is given, under one key. */
    static class Feeds {

        @Once(key = "0")
        public <T> Mono<T> one(Mono<T> source) {
            return source;
        }

        @Once(key = "0")
        public <T> Flux<T> many(Flux<T> source) {
            return source;
        }

        @Once(key = "0", ttl = "10m", refreshAfter = "8m", staleOnError = "1h")
        public <T> Flux<T> timed(Flux<T> source) {
            return source;
        }
    }

    @Aspect
    @EnableAspectJAutoProxy
    static class Audit {

        final AtomicInteger calls = new AtomicInteger();

        @Around("execution(* one(..)) && args(source)")
        Object around(ProceedingJoinPoint point, Mono<?> source) throws Throwable {
            calls.incrementAndGet();
            return point.proceed();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private <T> Flux<T> counted(Flux<T> source) {
        return source.doOnSubscribe(any -> subscriptions.incrementAndGet());
    }

    @Test
    void eachSubscriptionLooksUpAndNothingRunsBeforeOne() {
        Mono<Integer> mono = feeds.one(Mono.fromSupplier(subscriptions::incrementAndGet));
        assertThat(context.getBean(Audit.class).calls).hasValue(0);

        StepVerifier.create(mono.subscribeOn(Schedulers.parallel()).repeat(1))
                .expectNext(1, 1)
                .expectComplete()
                .verify(LIMIT);
        context.getBean(OnceCache.class).flush();
        StepVerifier.create(mono).expectNext(2).verifyComplete();
        context.getBean(OnceCache.class).disable();
        StepVerifier.create(mono.repeat(1)).expectNext(3, 4).verifyComplete();
        assertThat(context.getBean(Audit.class).calls).hasValue(4);
        assertThat(Apps.counts(context, "feeds", "one")).containsExactly(1L, 2L, 0L, 2L);
    }

    @Test
    void emptyIsAResult() {
        feeds.one(Mono.empty()).block();
        feeds.many(Flux.empty()).blockLast();

        StepVerifier.create(feeds.one(Mono.just(1))).verifyComplete();
        StepVerifier.create(feeds.many(Flux.just(1))).verifyComplete();
    }

    @Test
    void runHasTheFirstSubscribersContext() {
        Mono<String> who = Mono.deferContextual(view -> Mono.just(view.get("who")));

        assertThat(feeds.one(who).contextWrite(Context.of("who", "first")).block())
                .isEqualTo("first");
        assertThat(feeds.many(who.flux())
                        .contextWrite(Context.of("who", "first"))
                        .blockLast())
                .isEqualTo("first");
    }

    @Test
    void failureIsGoneBeforeARetry() {
        Mono<Integer> flaky = Mono.defer(
                () -> subscriptions.incrementAndGet() % 2 == 1 ? Mono.error(new IOException()) : Mono.just(7));

        StepVerifier.create(feeds.one(flaky).retry(1)).expectNext(7).verifyComplete();
        StepVerifier.create(feeds.many(Flux.just(1).concatWith(flaky)).retry(1))
                .expectNext(1, 1, 7)
                .verifyComplete();
    }

    @Test
    void runIsCancelledOnlyWhenAllSubscribersHave() {
        for (Function<TestPublisher<String>, Flux<String>> kind :
                List.<Function<TestPublisher<String>, Flux<String>>>of(
                        source -> feeds.one(source.mono()).flux(), source -> feeds.many(source.flux()))) {
            TestPublisher<String> source = TestPublisher.create();
            Disposable first = kind.apply(source).subscribe();
            Disposable second = kind.apply(source).subscribe();

            first.dispose();
            source.assertNotCancelled().assertSubscribers(1);
            second.dispose();
            source.assertCancelled();
            TestPublisher<String> next = TestPublisher.create();
            StepVerifier.create(kind.apply(next))
                    .then(() -> next.emit("anew"))
                    .expectNext("anew")
                    .verifyComplete();
        }
    }

    @Test
    void fluxStreamsAsItArrivesAndALateSubscriberGetsAllOfIt() {
        TestPublisher<Integer> source = TestPublisher.create();
        List<Integer> early = new ArrayList<>();
        Disposable first = feeds.many(source.flux()).subscribe(early::add);
        source.next(1, 2);

        assertThat(early).containsExactly(1, 2);
        assertThat(context.getBean(OnceCache.class).count()).isZero();
        StepVerifier.create(feeds.many(Flux.<Integer>never()))
                .expectNext(1, 2)
                .then(first::dispose)
                .then(() -> source.emit(3))
                .expectNext(3)
                .verifyComplete();
        StepVerifier.create(feeds.many(Flux.<Integer>never()), 1)
                .expectNext(1)
                .thenRequest(2)
                .expectNext(2, 3)
                .verifyComplete();
    }

    @Test
    void fluxIsStoredOnlyWithinTheLimit(CapturedOutput output) {
        StepVerifier.create(feeds.many(counted(Flux.range(0, 51))).repeat(1))
                .expectNextCount(102)
                .verifyComplete();
        assertThat(subscriptions).hasValue(2);
        StepVerifier.create(feeds.many(counted(Flux.range(0, 50))).repeat(1))
                .expectNextCount(100)
                .verifyComplete();
        assertThat(subscriptions).hasValue(3);
        assertThat(output.getAll()).containsOnlyOnce("max-flux-elements");
    }

    @Test
    void endlessFluxNeitherHangsNorRunsAheadOfItsSubscriber() {
        AtomicLong produced = new AtomicLong();
        Flux<Long> endless = Flux.generate(sink -> sink.next(produced.getAndIncrement()));

        StepVerifier.create(feeds.many(endless).take(100_000))
                .expectNextCount(100_000)
                .expectComplete()
                .verify(LIMIT);
        produced.set(0);
        StepVerifier.create(feeds.many(endless), 200)
                .expectNextCount(200)
                .thenCancel()
                .verify(LIMIT);
        assertThat(produced).hasValueLessThan(400);
        produced.set(0);
        assertThat(feeds.many(endless).blockFirst(LIMIT)).isZero();
    }

    @Test
    void subscriberAfterTheLimitGetsARunOfItsOwn() {
        TestPublisher<Integer> source = TestPublisher.create();
        feeds.many(source.flux()).subscribe();
        IntStream.range(0, 60).forEach(source::next);

        StepVerifier.create(feeds.many(Flux.just(-1))).expectNext(-1).verifyComplete();
    }

    @Test
    void refreshRunsWithoutTheCallersContextAndAFailureBeforeAnyElementIsAnsweredStale() throws Exception {
        OnceTicker ticker = context.getBean(OnceTicker.class);
        Flux<String> who = feeds.timed(Flux.deferContextual(view -> Flux.just(view.getOrDefault("who", "nobody"))))
                .contextWrite(Context.of("who", "ann"));
        who.blockLast();
        ticker.advance("8m");
        assertThat(who.blockLast()).isEqualTo("ann");
        context.getBean(OnceExecutor.class).drain();
        ticker.advance("10m");

        StepVerifier.create(feeds.timed(Flux.<String>error(new IOException())))
                .expectNext("nobody")
                .verifyComplete();
        ticker.advance("1m");
        StepVerifier.create(feeds.timed(Flux.just("half").concatWith(Mono.error(new IOException()))))
                .expectNext("half")
                .verifyError(IOException.class);
    }

    @Test
    void cycleAcrossThreadsFails() {
        Mono<Object> inner = feeds.one(Mono.empty()).subscribeOn(Schedulers.parallel());

        StepVerifier.create(feeds.one(inner)).expectError(OnceException.class).verify(LIMIT);
    }

    @Test
    void joinedSubscriberNeverHearsOnAThreadWithAnothersTenant() {
        Tenant tenant = new Tenant();
        for (boolean many : List.of(false, true)) {
            TestPublisher<Integer> source = TestPublisher.create();
            Flux<Integer> shared =
                    many ? feeds.many(source.flux()) : feeds.one(source.mono()).flux();
            shared.subscribe();
            StepVerifier.Step<String> steps = StepVerifier.create(shared.map(any -> String.valueOf(tenant.current())))
                    .then(() -> tenant.as("the runner's", () -> many ? source.next(1) : source.emit(1)))
                    .expectNext("null");
            (many
                            ? steps.then(() -> tenant.as("the runner's", () -> source.emit(2)))
                                    .expectNext("null")
                            : steps)
                    .expectComplete()
                    .verify(LIMIT);
        }
    }

    @Test
    void subscriberThatStalledAndCancelledHoldsNobodyBack() {
        Sinks.Empty<Void> rest = Sinks.empty();
        Flux<Integer> shared = feeds.many(Flux.just(0).concatWith(rest.asMono().thenMany(Flux.range(1, 999))));
        BaseSubscriber<Integer> stalled = new BaseSubscriber<>() {
            @Override
            protected void hookOnSubscribe(Subscription subscription) {
                request(1);
            }
        };
        shared.subscribe(stalled);

        StepVerifier.create(shared)
                .expectNext(0)
                .then(rest::tryEmitEmpty)
                .expectNextCount(49)
                .then(stalled::dispose)
                .expectNextCount(950)
                .expectComplete()
                .verify(LIMIT);
    }

    @Test
    void subscriberThatJoinedBeforeAFastSourceBeganMissesNothing() {
        Sinks.Empty<Void> start = Sinks.empty();
        Flux<Integer> shared = feeds.many(counted(start.asMono().thenMany(Flux.range(0, 1000))));
        CompletableFuture<Long> first = shared.count().toFuture();
        CompletableFuture<Long> joined = shared.count().toFuture();
        start.tryEmitEmpty();

        List.of(first, joined)
                .forEach(count -> assertThat(count).succeedsWithin(LIMIT).isEqualTo(1000L));
        assertThat(subscriptions).hasValue(1);
    }

    @Test
    void quietEndlessFluxTakesNoMoreCallersOnceManyHaveLeft() {
        Flux<Integer> shared = feeds.many(counted(Flux.just(1).concatWith(Flux.never())));
        shared.subscribe();

        IntStream.range(0, 1000).forEach(any -> shared.subscribe().dispose());
        assertThat(subscriptions).hasValue(1);
        shared.subscribe().dispose();
        assertThat(subscriptions).hasValue(2);
    }
}

package example.sources;

import static example.support.Reruns.flushed;
import static example.support.Users.as;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceException;
import example.support.Apps;
import example.support.Body;
import example.support.Users;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.concurrent.DelegatingSecurityContextExecutor;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;
import reactor.core.scheduler.Schedulers;

/** Futures and publishers follow flushes and stay with their users as blocking results do. */
class AsyncSourcesTest {
    private static final Mono<String> USER = ReactiveSecurityContextHolder.getContext()
            .map(held -> held.getAuthentication().getName())
            .defaultIfEmpty("nobody");

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Body.class, Service.class);
    private final Service service = context.getBean(Service.class);
    private final Body body = context.getBean(Body.class);
    private final OnceCache cache = context.getBean(OnceCache.class);

    static class Service {
        @Autowired
        Body body;

        @Once(tags = "product:#{#sku}")
        public Mono<Integer> price(String sku) {
            return Mono.fromSupplier(body::run).subscribeOn(Schedulers.parallel());
        }

        @Once(key = "#name", tags = "product:#{#result}")
        public <T> Mono<T> mono(String name, Mono<T> source) {
            return source;
        }

        @Once(key = "#name")
        public <T> Flux<T> flux(String name, Flux<T> source) {
            return source;
        }

        @Once(key = "#name", tags = "product:#{#result}")
        public <T> CompletableFuture<T> future(String name, Supplier<CompletableFuture<T>> source) {
            return source.get();
        }

        @Once(key = "#name")
        public <T> T blocking(String name, Supplier<T> source) {
            return source.get();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private static <T> CompletableFuture<T> by(String user, Mono<T> call) {
        return call.contextWrite(ReactiveSecurityContextHolder.withAuthentication(Users.named(user)))
                .toFuture();
    }

    private static <T> T get(CompletableFuture<T> answer) {
        return answer.orTimeout(30, TimeUnit.SECONDS).join();
    }

    @Test
    void callsSubscribedWithinARunAreFollowedOnAnyThread() {
        Mono<Integer> both =
                service.price("A").then(Mono.defer(() -> service.price("B"))).map(any -> body.run());
        IntSupplier[] calls = {
            () -> service.mono("mono", both).block(),
            () -> service.flux("flux", both.flux()).blockLast(),
            () -> get(service.future("future", both::toFuture)),
            () -> service.blocking("blocking", both::block)
        };
        assertThat(flushed(() -> cache.flushTag("product:C"), calls)).isEmpty();
        assertThat(flushed(() -> cache.flushTag("product:A"), calls)).containsExactly(0, 1, 2, 3);
        assertThat(flushed(() -> cache.flushTag("product:B"), calls)).containsExactly(0, 1, 2, 3);
    }

    @Test
    void blockingCallAfterAChangeOfThreadIsFollowedWithContextPropagation() {
        Mono<Integer> moved =
                Mono.fromSupplier(() -> service.blocking("inner", body::run)).subscribeOn(Schedulers.boundedElastic());
        Hooks.enableAutomaticContextPropagation();
        try {
            assertThat(flushed(
                            () -> cache.flush("service", "blocking"),
                            () -> service.mono("outer", moved).block()))
                    .containsExactly(0);
        } finally {
            Hooks.disableAutomaticContextPropagation();
        }
    }

    @Test
    void publisherThatReadsTheUserIsKeyedByIt() {
        Mono<String> greeting = USER.map(name -> body.run() + name);
        assertThat(Stream.of("ann", "bob", "ann")
                        .map(user -> get(by(user, service.mono("outer", service.mono("inner", greeting))))))
                .containsExactly("1ann", "2bob", "1ann");
        assertThat(Stream.of("ann", "bob", "ann")
                        .map(user -> get(
                                by(user, service.flux("flux", greeting.flux()).last()))))
                .containsExactly("3ann", "4bob", "3ann");
    }

    @Test
    void publisherThatDoesNotReadTheUserIsShared() {
        assertThat(Stream.of("ann", "bob").map(user -> get(by(user, service.price("A")))))
                .containsOnly(1);
    }

    @Test
    void subscriberWhoJoinedAnotherUsersRunTriesAgainAsItself() {
        Sinks.Empty<Void> gate = Sinks.empty();
        Mono<String> call = service.mono("late", gate.asMono().then(USER).map(name -> name + body.run()));
        List<CompletableFuture<String>> answers =
                Stream.of("ann", "ann", "bob").map(user -> by(user, call)).toList();
        gate.tryEmitEmpty();
        assertThat(answers).map(AsyncSourcesTest::get).containsExactly("ann1", "ann1", "bob2");
    }

    @Test
    void callerWhoJoinedAnotherUsersFutureTriesAgainAsItself() {
        CompletableFuture<String> gate = new CompletableFuture<>();
        Supplier<CompletableFuture<String>> call =
                () -> service.future("late", () -> gate.thenApply(Users.current()::concat));
        List<CompletableFuture<String>> answers =
                Stream.of("ann", "bob").map(user -> as(user, call)).toList();
        gate.complete("!");
        assertThat(answers).map(AsyncSourcesTest::get).containsExactly("ann!", "bob!");
    }

    @Test
    void streamThatReadsTheUserAfterItsFirstElementFailsForAnotherUser() {
        Sinks.Empty<Void> gate = Sinks.empty();
        Flux<String> call =
                service.flux("late", Flux.just("hello").concatWith(gate.asMono().then(USER)));
        CompletableFuture<List<String>> ann = by("ann", call.collectList());
        List<String> seen = new CopyOnWriteArrayList<>();
        CompletableFuture<Void> bob = by("bob", call.doOnNext(seen::add).then());
        await().until(() -> !seen.isEmpty());
        gate.tryEmitEmpty();
        assertThat(get(ann)).containsExactly("hello", "ann");
        assertThatThrownBy(() -> get(bob)).hasCauseInstanceOf(OnceException.class);
        assertThat(seen).containsExactly("hello");
    }

    @Test
    void streamTakesNoNewCallerAfterAnyFlush() {
        Flux<Integer> call =
                service.flux("endless", Mono.fromSupplier(body::run).concatWith(Flux.never()));
        var first = call.subscribe();
        assertThat(call.blockFirst()).isOne();
        cache.flushTag("product:unrelated");
        assertThat(call.blockFirst()).isEqualTo(2);
        first.dispose();
    }

    /** The outer body has returned, with the inner call's future in its result, before that reads the user. */
    @Test
    void outerResultIsNotStoredBeforeALateInnerCallHasReadTheUser() {
        Sinks.Empty<Void> gate = Sinks.empty();
        Function<String, CompletableFuture<String>> page = user -> as(
                user,
                () -> service.blocking(
                                "page",
                                () -> List.of(by(
                                        user,
                                        service.mono("inner", gate.asMono().then(USER)))))
                        .get(0));
        CompletableFuture<String> ann = page.apply("ann");
        CompletableFuture<String> bob = page.apply("bob");
        gate.tryEmitEmpty();
        assertThat(List.of(ann, bob, page.apply("eve")))
                .map(AsyncSourcesTest::get)
                .containsExactly("ann", "bob", "eve");
    }

    @Test
    void outerResultCarriesATagThatALateInnerCallGetsFromItsResult() {
        CompletableFuture<String> source = new CompletableFuture<>();
        IntSupplier page = () -> service.blocking("page", () -> {
            service.future("inner", () -> source);
            return body.run();
        });
        page.getAsInt();
        source.complete("A");
        assertThat(page.getAsInt()).isOne();
        assertThat(flushed(() -> cache.flushTag("product:A"), page)).containsExactly(0);
    }

    @Test
    void contextHandedOnAfterAnInnerPublisherReportsToTheOuterRun() {
        Executor delegating = new DelegatingSecurityContextExecutor(task -> new Thread(task).start());
        Supplier<String> header = () -> service.blocking(
                "header",
                () -> service.mono("inner", Mono.just("A"))
                        .flatMap(any -> Mono.fromFuture(CompletableFuture.supplyAsync(Users::current, delegating)))
                        .block());

        assertThat(List.of(Users.as("ann", header), Users.as("bob", header))).containsExactly("ann", "bob");
    }
}

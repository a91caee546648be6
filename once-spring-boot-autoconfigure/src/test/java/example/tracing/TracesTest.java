package example.tracing;

import static org.assertj.core.api.Assertions.assertThat;

import brave.Tracing;
import brave.handler.MutableSpan;
import brave.handler.SpanHandler;
import brave.propagation.TraceContext;
import dev.once.Once;
import dev.once.autoconfigure.OnceTracingAutoConfiguration;
import dev.once.function.Memo;
import example.support.Apps;
import example.support.Body;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Task;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.Tracer;
import io.micrometer.tracing.brave.bridge.BraveCurrentTraceContext;
import io.micrometer.tracing.brave.bridge.BraveTracer;
import io.micrometer.tracing.handler.DefaultTracingObservationHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.simple.SimpleMetricsExportAutoConfiguration;
import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.test.context.assertj.AssertableApplicationContext;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.ContextConsumer;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.i18n.LocaleContextHolder;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** With Brave as the tracer, and Boot's own registries for observations and meters. */
@ExtendWith(OutputCaptureExtension.class)
class TracesTest {
    static class Spans extends SpanHandler {
        final List<MutableSpan> ended = new CopyOnWriteArrayList<>();

        @Override
        public boolean end(TraceContext context, MutableSpan span, Cause cause) {
            return ended.add(span);
        }
    }

    static class Brave {
        @Bean
        Tracing tracing(Spans spans) {
            return Tracing.newBuilder()
                    .localIp("127.0.0.1")
                    .addSpanHandler(spans)
                    .build();
        }

        @Bean
        Tracer tracer(Tracing tracing) {
            return new BraveTracer(tracing.tracer(), new BraveCurrentTraceContext(tracing.currentTraceContext()));
        }

        @Bean
        DefaultTracingObservationHandler tracingHandler(Tracer tracer) {
            return new DefaultTracingObservationHandler(tracer);
        }
    }

    static class Quotes {
        private final Body body;
        private final ObservationRegistry registry;

        Quotes(Body body, ObservationRegistry registry) {
            this.body = body;
            this.registry = registry;
        }

        @Once(refreshAfter = "10s", ttl = "30s", staleOnError = "1h")
        public String quote(String sku) {
            return query(sku);
        }

        @Once(key = "#p0")
        public CompletableFuture<String> later(String sku, CompletableFuture<String> source) {
            query(sku);
            return source.thenApply(value -> value);
        }

        @Once(key = "#p0")
        public Mono<String> mono(String sku, Mono<String> source) {
            return source.flatMap(
                    value -> Mono.deferContextual(context -> Mono.just(Observation.createNotStarted("query", registry)
                            .parentObservation(context.get("micrometer.observation"))
                            .observe(() -> value))));
        }

        @Once
        public Mono<String> callable(String sku) {
            return Mono.fromCallable(() -> query(sku)).map(String::strip);
        }

        @Once(key = "#p0")
        public Flux<String> flux(String sku, Flux<String> source) {
            return source;
        }

        private String query(String sku) {
            return Observation.createNotStarted("query", registry).observe(() -> sku + body.run());
        }
    }

    private Quotes quotes;
    private Body body;
    private Spans spans;
    private ObservationRegistry registry;

    @Test
    void runIsAChildOfItsCallerAndTheParentOfWhatItsBodyDoes() {
        traced(context -> {
            in("request", () -> quotes.quote("secret"));

            assertThat(paths()).containsExactly("request > once.run > query", "request > once.run", "request");
            assertThat(span("once.run").tags())
                    .containsExactlyInAnyOrderEntriesOf(Map.of("bean", "quotes", "method", "quote"));
        });
    }

    @Test
    void hitMakesNoSpan() {
        traced(context -> {
            Supplier<Object> calls = () -> List.of(
                    quotes.quote("A"),
                    quotes.callable("A").block(),
                    quotes.later("A", CompletableFuture.completedFuture("a")).join(),
                    quotes.flux("A", Flux.just("a")).blockLast());
            calls.get();
            spans.ended.clear();

            in("request", calls);

            assertThat(paths()).containsExactly("request");
        });
    }

    @Test
    void callerWhoJoinsHasAWaitInItsOwnTrace() {
        traced(context -> {
            Body.Gate gate = body.holdNext();
            Task<String> first = Task.start(() -> in("first", () -> quotes.quote("A")));
            gate.awaitEntered();
            Task<String> second = Task.waiting(() -> in("second", () -> quotes.quote("A")));
            gate.open();

            assertThat(second.get()).isEqualTo(first.get());
            assertThat(paths())
                    .containsExactlyInAnyOrder(
                            "first", "first > once.run", "first > once.run > query", "second", "second > once.wait");
            assertThat(span("once.wait").tags())
                    .containsExactlyInAnyOrderEntriesOf(Map.of("bean", "quotes", "method", "quote"));
        });
    }

    @Test
    void failureShowsItsClassAlone() {
        traced(context -> {
            CompletableFuture<String> source = CompletableFuture.failedFuture(new IllegalStateException("secret"));

            assertThat(quotes.later("secret", source)).isCompletedExceptionally();

            assertThat(span("once.run").error())
                    .hasMessage("java.lang.IllegalStateException")
                    .hasNoCause();
            assertThat(span("once.run").toString()).doesNotContain("secret");
        });
    }

    @Test
    void failureBehindAStaleAnswerIsShown() {
        traced(context -> {
            quotes.quote("A");
            context.getBean(OnceTicker.class).advance("31s");
            spans.ended.clear();
            body.failNext(new IllegalStateException());

            assertThat(quotes.quote("A")).isEqualTo("A1");
            assertThat(span("once.run").error()).hasMessage("java.lang.IllegalStateException");
        });
    }

    @Test
    void refreshIsATraceOfItsOwn() {
        traced(context -> {
            quotes.quote("A");
            context.getBean(OnceTicker.class).advance("11s");
            spans.ended.clear();

            in("request", () -> quotes.quote("A"));
            context.getBean(OnceExecutor.class).drain();

            assertThat(paths()).containsExactly("request", "once.run > query", "once.run");
        });
    }

    @Test
    void spansOfAFutureLastUntilItCompletes() {
        traced(context -> {
            CompletableFuture<String> source = new CompletableFuture<>();
            in("first", () -> quotes.later("A", source));
            CompletableFuture<String> joined = in("second", () -> quotes.later("A", source));
            assertThat(spans.ended).extracting(MutableSpan::name).containsExactly("query", "first", "second");

            source.complete("a");
            joined.join();

            assertThat(paths())
                    .containsExactlyInAnyOrder(
                            "first", "first > once.run", "first > once.run > query", "second", "second > once.wait");
        });
    }

    @Test
    void publisherFindsItsParentInTheSubscribersContext() {
        traced(context -> {
            Sinks.One<String> source = Sinks.one();
            CompletableFuture<String> first = subscribe("first", quotes.mono("A", source.asMono()));
            CompletableFuture<String> second = subscribe("second", quotes.mono("A", source.asMono()));

            source.tryEmitValue("a");

            assertThat(second.join()).isEqualTo(first.join());
            assertThat(paths())
                    .containsExactlyInAnyOrder(
                            "first", "first > once.run", "first > once.run > query", "second", "second > once.wait");
        });
    }

    @Test
    void automaticPropagationMakesTheRunCurrentInItsPublisherAndNotAfterIt() {
        traced(context -> {
            Hooks.enableAutomaticContextPropagation();
            try {
                subscribe("request", quotes.callable("A").map(value -> in("render", () -> value)))
                        .join();
            } finally {
                Hooks.disableAutomaticContextPropagation();
            }

            assertThat(paths())
                    .containsExactly("request > once.run > query", "request > once.run", "request > render", "request");
        });
    }

    @Test
    void runOfAFluxLastsUntilItsLastElement() {
        traced(context -> {
            Sinks.Many<String> source = Sinks.many().unicast().onBackpressureBuffer();
            quotes.flux("A", source.asFlux()).subscribe();
            source.tryEmitNext("a");
            assertThat(paths()).isEmpty();

            source.tryEmitComplete();

            assertThat(paths()).containsExactly("once.run");
        });
    }

    @Test
    void cancellingEndsTheWaitAndThenTheRun() {
        traced(context -> {
            var first = quotes.mono("A", Mono.never()).subscribe();
            quotes.mono("A", Mono.never()).subscribe().dispose();
            assertThat(paths()).containsExactly("once.wait");

            first.dispose();

            assertThat(paths()).containsExactly("once.wait", "once.run");
        });
    }

    @Test
    void functionIsTracedToo() {
        traced(context -> {
            in("request", () -> Memo.once(() -> "a"));

            assertThat(paths()).containsExactly("request > once.run", "request");
        });
    }

    @Test
    void observationsBecomeNoMeters() {
        traced(context -> {
            quotes.mono("A", Mono.never()).subscribe();
            quotes.mono("A", Mono.never()).subscribe().dispose();
            quotes.quote("A");

            assertThat(context.getBean(MeterRegistry.class).getMeters())
                    .map(meter -> meter.getId().getName())
                    .contains("query")
                    .noneMatch(name -> name.startsWith("once.run") || name.startsWith("once.wait"));
        });
    }

    @Test
    void handlerThatThrowsChangesNoAnswer(CapturedOutput output) {
        traced(context -> {
            onStop(stopped -> {
                throw new IllegalStateException("secret");
            });

            assertThat(List.of(quotes.quote("A"), quotes.quote("A"))).containsOnly("A1");
            assertThat(output.getAll())
                    .containsOnlyOnce("quotes.quote is missing from a trace")
                    .doesNotContain("secret");
        });
    }

    @Test
    void handlerThatReadsTheLocaleIsNoPartOfTheSurroundingRun(CapturedOutput output) {
        traced(context -> {
            onStop(stopped -> LocaleContextHolder.getLocale());

            context.getBean(Offers.class).offer("A");

            assertThat(paths()).contains("once.run > once.run");
            assertThat(output.getAll()).doesNotContain("depends on");
        });
    }

    static class Offers {
        private final Quotes quotes;

        Offers(Quotes quotes) {
            this.quotes = quotes;
        }

        @Once(ttl = "inherit")
        public String offer(String sku) {
            return quotes.quote(sku);
        }
    }

    @Test
    void settingTurnsItOff() {
        run(app(Brave.class).withPropertyValues("once.tracing.enabled=false"), context -> {
            quotes.quote("A");

            assertThat(paths()).containsExactly("query");
        });
    }

    @ParameterizedTest
    @CsvSource({"other=true, 0", "once.tracing.enabled=true, 1"})
    void withoutATracerItObservesOnlyWhenAsked(String property, int expected) {
        run(app().withPropertyValues(property), context -> {
            List<Observation.Context> stopped = new ArrayList<>();
            onStop(stopped::add);

            quotes.quote("A");

            assertThat(stopped).hasSize(expected);
        });
    }

    private void onStop(Consumer<Observation.Context> action) {
        registry.observationConfig().observationHandler(new ObservationHandler<>() {
            @Override
            public boolean supportsContext(Observation.Context context) {
                return "once.run".equals(context.getName());
            }

            @Override
            public void onStop(Observation.Context context) {
                action.accept(context);
            }
        });
    }

    private static ApplicationContextRunner app(Class<?>... more) {
        return Apps.with(Quotes.class, Offers.class, Body.class, Spans.class, OnceTicker.class, OnceExecutor.class)
                .withUserConfiguration(more)
                .withConfiguration(AutoConfigurations.of(
                        OnceTracingAutoConfiguration.class,
                        ObservationAutoConfiguration.class,
                        MetricsAutoConfiguration.class,
                        CompositeMeterRegistryAutoConfiguration.class,
                        SimpleMetricsExportAutoConfiguration.class));
    }

    private void traced(ContextConsumer<AssertableApplicationContext> test) {
        run(app(Brave.class), test);
    }

    private void run(ApplicationContextRunner app, ContextConsumer<AssertableApplicationContext> test) {
        app.run(context -> {
            quotes = context.getBean(Quotes.class);
            body = context.getBean(Body.class);
            spans = context.getBean(Spans.class);
            registry = context.getBean(ObservationRegistry.class);
            test.accept(context);
        });
    }

    private <T> T in(String name, Supplier<T> call) {
        return Observation.createNotStarted(name, registry).observe(call);
    }

    private CompletableFuture<String> subscribe(String name, Mono<String> call) {
        Observation request = Observation.start(name, registry);
        return call.contextWrite(context -> context.put("micrometer.observation", request))
                .doOnTerminate(request::stop)
                .toFuture();
    }

    private MutableSpan span(String name) {
        return spans.ended.stream()
                .filter(span -> span.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** The spans in the order of their ends, each with its ancestors. */
    private List<String> paths() {
        return spans.ended.stream().map(this::path).toList();
    }

    private String path(MutableSpan span) {
        return span.parentId() == null
                ? span.name()
                : spans.ended.stream()
                                .filter(parent -> parent.id().equals(span.parentId()))
                                .map(this::path)
                                .findFirst()
                                .orElse("?")
                        + " > " + span.name();
    }
}

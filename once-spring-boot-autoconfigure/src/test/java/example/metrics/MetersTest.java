package example.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.autoconfigure.OnceMetricsAutoConfiguration;
import dev.once.function.Memo;
import dev.once.integration.monitoring.OnceMetrics;
import example.support.Apps;
import example.support.Body;
import example.support.Boot;
import example.support.OnceTicker;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Scope;

class MetersTest {

    private final MeterRegistry registry = new SimpleMeterRegistry();
    private final ApplicationContextRunner runner = Apps.with(Body.class, OnceTicker.class, Quotes.class)
            .withConfiguration(AutoConfigurations.of(OnceMetricsAutoConfiguration.class));

    static class Quotes {

        @Autowired
        Body body;

        @Once(maxSize = 2, ttl = "1m", staleOnError = "1m", condition = "#sku != null")
        public int quote(String sku) {
            return body.run();
        }
    }

    private Map<String, Double> read(String name, String tag) {
        return registry.get(name).tags("bean", "quotes", "method", "quote").meters().stream()
                .collect(Collectors.toMap(
                        meter -> meter.getId().getTag(tag),
                        meter -> meter.measure().iterator().next().getValue()));
    }

    @Test
    void everyMeterExistsFromTheStart() {
        runner.run(context -> {
            context.getBean(OnceMetrics.class).bindTo(registry);

            assertThat(read("once.gets", "result"))
                    .isEqualTo(Map.of("hit", 0.0, "miss", 0.0, "stale", 0.0, "bypass", 0.0));
            assertThat(read("once.loads", "result")).containsOnlyKeys("success", "failure");
            assertThat(read("once.evictions", "cause")).containsOnlyKeys("size", "memory", "expired", "flushed");
            assertThat(read("once.enabled", "bean")).containsValue(1.0);
            assertThat(registry.get("once.cluster.failures").functionCounter().count())
                    .isZero();
            assertThat(registry.get("once.cluster.sync.age").timeGauge().value())
                    .isZero();
        });
    }

    @Test
    void metersFollowWhatHappensAndNeverFall() {
        runner.run(context -> {
            context.getBean(OnceMetrics.class).bindTo(registry);
            Quotes quotes = context.getBean(Quotes.class);
            Body body = context.getBean(Body.class);
            OnceTicker ticker = context.getBean(OnceTicker.class);
            body.next(() -> ticker.advance("30ms"));
            Stream.of("A", "A", "A", null, "B", "C").forEach(quotes::quote);
            assertThat(read("once.size", "bean")).containsValue(2.0);
            ticker.advance("2m");
            assertThat(read("once.size", "bean")).containsValue(0.0);
            quotes.quote("A");
            ticker.advance("1m");
            body.failNext(new IllegalStateException());
            quotes.quote("A");
            context.getBean(OnceCache.class).flush();
            context.getBean(OnceCache.class).disable("quotes");
            System.gc();

            assertThat(read("once.gets", "result"))
                    .isEqualTo(Map.of("hit", 2.0, "miss", 4.0, "stale", 1.0, "bypass", 1.0));
            assertThat(read("once.loads", "result")).isEqualTo(Map.of("success", 4.0, "failure", 1.0));
            assertThat(read("once.evictions", "cause"))
                    .isEqualTo(Map.of("size", 1.0, "memory", 0.0, "expired", 2.0, "flushed", 1.0));
            assertThat(read("once.enabled", "bean")).containsValue(0.0);
            assertThat(registry.get("once.loads")
                            .tags("bean", "quotes", "result", "success")
                            .timer()
                            .totalTime(TimeUnit.MILLISECONDS))
                    .isEqualTo(30);
        });
    }

    @Test
    void lateBeansAndFunctionsAppearWhenTheyAreMade() {
        runner.withBean("late", Object.class, Quotes::new, definition -> definition.setLazyInit(true))
                .run(context -> {
                    context.getBean(OnceMetrics.class).bindTo(registry);
                    assertThat(registry.find("once.size").tag("bean", "late").meters())
                            .isEmpty();

                    context.getBean("late");
                    Memo.once(() -> 1);

                    assertThat(registry.find("once.size").meters())
                            .map(Meter::getId)
                            .map(id -> id.getTag("bean"))
                            .contains("late", MetersTest.class.getName());
                });
    }

    private static void runFor(ApplicationContext context, String... durations) {
        for (String duration : durations) {
            context.getBean(Body.class)
                    .next(() -> context.getBean(OnceTicker.class).advance(duration));
            context.getBean(Quotes.class).quote(duration);
        }
    }

    private static Timer successes(MeterRegistry registry) {
        return registry.get("once.loads")
                .tags("bean", "quotes", "result", "success")
                .timer();
    }

    @Test
    void timerHoldsTheRunsFromBeforeAndAfterItWasBound() {
        runner.run(context -> {
            runFor(context, "10ms", "70ms", "21ms", "3ms");
            context.getBean(OnceMetrics.class).bindTo(registry);
            runFor(context, "6ms");

            Timer timer = successes(registry);
            assertThat(timer.count()).isEqualTo(5);
            assertThat(timer.totalTime(TimeUnit.MILLISECONDS)).isEqualTo(110);
            assertThat(timer.max(TimeUnit.MILLISECONDS)).isEqualTo(70);
        });
    }

    @Test
    void eachRegistryCountsARunOnceHoweverOftenItIsBound() {
        runner.run(context -> {
            MeterRegistry other = new SimpleMeterRegistry();
            runFor(context, "1ms");
            Stream.of(registry, registry, other).forEach(context.getBean(OnceMetrics.class)::bindTo);
            runFor(context, "2ms");

            assertThat(Stream.of(registry, other).map(each -> successes(each).count()))
                    .containsExactly(2L, 2L);
        });
    }

    @Test
    void timerObeysBootsHistogramSettings() {
        try (Boot app = new Boot(
                WebApplicationType.NONE,
                List.of(Body.class, OnceTicker.class, Quotes.class),
                "management.metrics.distribution.slo.once.loads=50ms,1s")) {
            runFor(app.context(), "10ms", "70ms", "2s");

            assertThat(successes(app.context().getBean(MeterRegistry.class))
                            .takeSnapshot()
                            .histogramCounts())
                    .extracting(CountAtBucket::count)
                    .containsExactly(1.0, 2.0);
        }
    }

    @Scope("prototype")
    static class Cart {

        @Once(maxSize = 5)
        public void total(int items) {}

        @Once(maxSize = 20)
        public void total(String code) {}
    }

    @Test
    void limitIsSummedOverOverloadsAndInstancesAsTheSizeIs() {
        runner.withInitializer(context -> Apps.register(context, Cart.class)).run(context -> {
            context.getBean(OnceMetrics.class).bindTo(registry);
            assertThat(read("once.size.max", "bean")).containsValue(2.0);
            List<Cart> carts = List.of(context.getBean(Cart.class), context.getBean(Cart.class));
            carts.forEach(cart -> cart.total(1));
            carts.forEach(cart -> cart.total("A"));

            assertThat(registry.get("once.size.max").tag("bean", "cart").gauge().value())
                    .isEqualTo(50);
            Reference.reachabilityFence(carts);
        });
    }

    @Test
    void standardCacheMetersAreOffByDefault() {
        runner.run(context -> {
            context.getBean(OnceMetrics.class).bindTo(registry);

            assertThat(registry.getMeters())
                    .isNotEmpty()
                    .allMatch(meter -> meter.getId().getName().startsWith("once."));
        });
    }

    @Test
    void standardCacheMetersShowTheMethodUnderBootsTagKeys() {
        runner.withPropertyValues("once.metrics.cache-meters=true").run(context -> {
            context.getBean(OnceMetrics.class).bindTo(registry);
            Stream.of("A", "A", "A", "A", "A", "B", "C", null).forEach(context.getBean(Quotes.class)::quote);
            System.gc();

            assertThat(registry.get("cache.size")
                            .tag("cache", "quotes.quote")
                            .gauge()
                            .getId()
                            .getTags())
                    .containsExactly(
                            Tag.of("cache", "quotes.quote"),
                            Tag.of("cache.manager", "once"),
                            Tag.of("name", "quotes.quote"));
            assertThat(Stream.of("cache.size", "cache.gets", "cache.puts", "cache.evictions")
                            .flatMap(name -> registry.get(name).tag("cache", "quotes.quote").meters().stream())
                            .map(meter -> meter.getId().getName() + " "
                                    + meter.getId().getTag("result") + " "
                                    + meter.measure().iterator().next().getValue()))
                    .containsExactlyInAnyOrder(
                            "cache.size null 2.0",
                            "cache.gets hit 4.0",
                            "cache.gets miss 3.0",
                            "cache.puts null 3.0",
                            "cache.evictions null 1.0");
        });
    }
}

package example.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.autoconfigure.OnceMetricsAutoConfiguration;
import dev.once.function.Memo;
import dev.once.metrics.OnceMetrics;
import example.support.Apps;
import example.support.Body;
import example.support.OnceTicker;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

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
            assertThat(read("once.evictions", "cause")).containsOnlyKeys("size", "expired", "flushed");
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
            assertThat(read("once.evictions", "cause")).isEqualTo(Map.of("size", 1.0, "expired", 2.0, "flushed", 1.0));
            assertThat(read("once.enabled", "bean")).containsValue(0.0);
            assertThat(registry.get("once.loads")
                            .tags("bean", "quotes", "result", "success")
                            .functionTimer()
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
}

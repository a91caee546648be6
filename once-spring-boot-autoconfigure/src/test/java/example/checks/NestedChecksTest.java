package example.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ConfigurableApplicationContext;
import reactor.core.publisher.Mono;

/** Checks of methods that call each other. */
class NestedChecksTest {

    private static final String NEARLY_ALL = "0.999999999999";

    private ConfigurableApplicationContext context;
    private Calls calls;

    static class Calls {
        @Once(key = "#key")
        public Object inner(int key, Supplier<?> body) {
            return body.get();
        }

        @Once(key = "#key")
        public Mono<Object> mono(int key, Supplier<Mono<Object>> body) {
            return Mono.defer(body);
        }

        @Once(key = "1")
        public Object outer(Supplier<?> body) {
            return body.get();
        }

        @Once(key = "1", unless = "true")
        public Object neverCached(Supplier<?> body) {
            return body.get();
        }
    }

    private void start(Map<String, Object> properties) {
        context = Apps.start(properties, Calls.class);
        calls = context.getBean(Calls.class);
    }

    @AfterEach
    void close() {
        context.close();
    }

    private List<Long> verdicts(String method) {
        return Checks.verdicts(context, "calls", method);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void outerResultIsMadeFromTheIdThatStaysCached(boolean async) {
        start(Map.of("once.verify.rate", NEARLY_ALL));
        Supplier<Object> id = async
                ? () -> calls.mono(1, () -> Mono.just(UUID.randomUUID())).block()
                : () -> calls.inner(1, UUID::randomUUID);
        Object cached = id.get();

        assertThat(calls.outer(id)).isEqualTo(cached);
        calls.outer(id);

        assertThat(verdicts("outer")).containsExactly(1L, 0L, 0L);
        assertThat(verdicts(async ? "mono" : "inner")).containsExactly(0L, 0L, 2L);
    }

    @Test
    void outerRunGetsTheFreshResultOfAnInnerHitThatIsWrong() {
        start(Map.of("once.verify.rate", NEARLY_ALL));
        calls.inner(1, () -> "old");
        assertThat(calls.outer(() -> calls.inner(1, () -> "new"))).isEqualTo("new");
    }

    @Test
    void dryRunServesNoInnerIdAndReportsNone() {
        start(Map.of("once.test.verify", true));
        Supplier<Object> id = () -> calls.inner(1, UUID::randomUUID);

        assertThat(List.of(id.get(), calls.outer(id), calls.outer(id), calls.outer(id)))
                .doesNotHaveDuplicates();

        assertThat(verdicts("outer")).containsExactly(0L, 0L, 2L);
        assertThat(verdicts("inner").get(1)).isZero();
    }

    @Test
    void staleInnerMethodIsNamedThroughAnOuterHit() {
        start(Map.of("once.test.verify", true));
        calls.outer(() -> calls.inner(1, () -> "old"));

        assertThat(calls.outer(() -> calls.inner(1, () -> "new"))).isEqualTo("new");

        assertThat(verdicts("inner")).containsExactly(0L, 1L, 0L);
        assertThat(verdicts("outer").get(1)).isZero();
    }

    @Test
    void staleOuterMethodIsNamedBesideAnInnerId() {
        start(Map.of("once.test.verify", true));
        record Quote(Object id, int cents) {}
        calls.outer(() -> new Quote(calls.inner(1, UUID::randomUUID), 1));
        calls.outer(() -> new Quote(calls.inner(1, UUID::randomUUID), 2));
        assertThat(Checks.lastPath(context, "calls", "outer")).isEqualTo("cents");
    }

    private Object chain(int length, AtomicInteger runs) {
        return calls.inner(length, () -> runs.incrementAndGet() + " " + (length == 1 ? "" : chain(length - 1, runs)));
    }

    private Mono<Object> monoChain(int length, AtomicInteger runs) {
        return calls.mono(length, () -> {
            int own = runs.incrementAndGet();
            return length == 1 ? Mono.just(own) : monoChain(length - 1, runs).map(rest -> own + " " + rest);
        });
    }

    @ParameterizedTest
    @CsvSource({"1,false", "1,true", NEARLY_ALL + ",false"})
    void chainOfGeneratedValuesRunsEachBodyTwice(String rate, boolean async) {
        start(Map.of("once.verify.rate", rate));
        AtomicInteger runs = new AtomicInteger();
        Supplier<Object> call = async ? () -> monoChain(13, runs).block() : () -> chain(13, runs);
        call.get();
        call.get();
        assertThat(runs).hasValue(13 + 2 * 13);
    }

    @Test
    void missInsideASecondRunChecksNothing() {
        start(Map.of("once.test.verify", true));
        Supplier<Object> body = () -> calls.neverCached(() -> calls.inner(1, UUID::randomUUID));
        calls.outer(body);
        calls.outer(body);
        assertThat(verdicts("inner")).containsExactly(0L, 0L, 1L);
    }
}

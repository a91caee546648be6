package example.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceScope;
import dev.once.core.control.DefaultOnceCache;
import dev.once.function.Memo;
import dev.once.integration.monitoring.OnceMetrics;
import dev.once.integration.monitoring.endpoint.OnceEndpoint;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import example.support.OnceTicker;
import example.support.Task;
import example.support.Users;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

@ExtendWith(OutputCaptureExtension.class)
class CheckedHitsTest {

    /** So near 1 that every hit of a test is checked, but no dry run. */
    private static final String NEARLY_ALL = "0.999999999999";

    private static final AtomicInteger PRICE = new AtomicInteger();

    private ConfigurableApplicationContext context;
    private Prices prices;
    private Body body;

    record Price(int cents) {}

    static class Prices {
        @Autowired
        Body body;

        private Price read() {
            body.run();
            return new Price(PRICE.get());
        }

        @Once(tags = "price:#{#sku}")
        public Price price(String sku) {
            return read();
        }

        @Once
        public CompletableFuture<Price> future() {
            return CompletableFuture.supplyAsync(this::read);
        }

        @Once
        public Mono<Price> mono() {
            return Mono.fromSupplier(this::read).subscribeOn(Schedulers.boundedElastic());
        }

        @Once(scope = OnceScope.REQUEST)
        public Price perRequest() {
            return read();
        }

        @Once(scope = OnceScope.TRANSACTION)
        public Price perTransaction() {
            return read();
        }

        @Once
        @Transactional
        public Price inTransaction() {
            return read();
        }

        @Once(ttl = "1m", staleOnError = "1h")
        public Price forgiving() {
            return read();
        }

        @Once
        public String greeting() {
            return PRICE.get() == 0 ? "hello" : "hello " + Users.current();
        }

        @Once
        public void warmUp() {
            read();
        }

        @Once
        public Flux<Price> all() {
            return Flux.just(read());
        }

        @Once
        public Object resource() {
            read();
            return (AutoCloseable) () -> {};
        }

        @Once
        public Price exempt() {
            return read();
        }
    }

    static class Baskets {
        @Autowired
        Prices prices;

        @Once
        public int total() {
            return prices.price("A").cents();
        }
    }

    private void start(String property, Object value) {
        PRICE.set(0);
        context = Apps.start(
                Map.of(
                        property,
                        value,
                        "once.beans.prices.methods.exempt.verify-rate",
                        "0",
                        "once.beans.baskets.methods.total.verify-rate",
                        "0"),
                Body.class,
                OnceTicker.class,
                Database.class,
                Prices.class,
                Baskets.class);
        prices = context.getBean(Prices.class);
        body = context.getBean(Body.class);
    }

    private void startAt(String rate) {
        start("once.verify.rate", rate);
    }

    @AfterEach
    void close() {
        context.close();
    }

    private List<Long> verdicts(String method) {
        return Checks.verdicts(context, "prices", method);
    }

    private void awaitVerdicts(String method, Long... expected) {
        await().untilAsserted(() -> assertThat(verdicts(method)).containsExactly(expected));
    }

    @ParameterizedTest
    @ValueSource(strings = {"price", "future", "mono", "perRequest", "perTransaction"})
    void checkedHitGetsTheFreshResultInEveryFormAndScope(String method) {
        start("once.test.verify", true);
        Supplier<Price> call = Map.<String, Supplier<Price>>of(
                        "price",
                        () -> prices.price("A"),
                        "future",
                        () -> prices.future().join(),
                        "mono",
                        () -> prices.mono().block(),
                        "perRequest",
                        prices::perRequest,
                        "perTransaction",
                        prices::perTransaction)
                .get(method);
        Runnable calls = () -> {
            assertThat(call.get()).isNotSameAs(call.get());
            PRICE.set(5);
            assertThat(call.get().cents()).isEqualTo(5);
            assertThat(call.get().cents()).isEqualTo(5);
        };
        RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(new MockHttpServletRequest()));
        try {
            if (method.equals("perTransaction")) {
                context.getBean(TransactionTemplate.class).executeWithoutResult(status -> calls.run());
            } else {
                calls.run();
            }
        } finally {
            RequestContextHolder.resetRequestAttributes();
        }

        assertThat(verdicts(method)).containsExactly(1L, 1L, 0L);
        assertThat(Apps.counts(context, "prices", method)).containsExactly(2L, 2L, 0L, 0L);
        assertThat(body.runs()).as("the difference took a second run").isEqualTo(5);
    }

    @Test
    void rateIsTheShareOfHitsThatAreChecked() {
        startAt("10%");
        IntStream.range(0, 5_001).forEach(i -> prices.price("A"));
        // 500 are expected, and this is seven standard deviations either way.
        assertThat(verdicts("price").get(0)).isBetween(350L, 650L).isEqualTo(body.runs() - 1L);
        assertThat(Apps.counts(context, "prices", "price")).containsExactly(5_000L, 1L, 0L, 0L);
    }

    @Test
    void wrongResultGoesWithWhatWasMadeFromIt(CapturedOutput output) {
        startAt(NEARLY_ALL);
        Baskets baskets = context.getBean(Baskets.class);
        baskets.total();
        Price other = prices.price("B");
        context.getBean(OnceTicker.class).advance("90s");
        PRICE.set(7654321);

        prices.price("A");

        awaitVerdicts("price", 0L, 1L, 0L);
        assertThat(context.getBean(OnceCache.class).count()).as("B's " + other).isOne();
        assertThat(baskets.total()).isEqualTo(7654321);
        assertThat(output.getAll())
                .containsOnlyOnce("prices.price had cached a wrong result")
                .contains("differs in cents", "was 90.0 s old", "usual causes")
                .doesNotContain("7654321");
    }

    @Test
    void differencesDrawOneWarningAMinute(CapturedOutput output) {
        start("once.test.verify", true);
        IntStream.range(0, 7).forEach(i -> {
            PRICE.set(i);
            prices.price("A");
        });
        assertThat(verdicts("price")).containsExactly(0L, 3L, 0L);
        assertThat(output.getAll()).containsOnlyOnce("had cached a wrong result");
    }

    @Test
    void differenceThatAFlushFollowsIsInconclusive() {
        startAt(NEARLY_ALL);
        prices.price("A");
        PRICE.set(5);
        context.getBean(TransactionTemplate.class).executeWithoutResult(status -> {
            prices.price("A");
            context.getBean(OnceCache.class).flushTag("price:A");
        });
        awaitVerdicts("price", 0L, 0L, 1L);
    }

    @Test
    void flushOfAnotherKeyExcusesNothing() {
        startAt(NEARLY_ALL);
        prices.price("A");
        PRICE.set(5);
        prices.price("A");
        context.getBean(OnceCache.class).flushTag("price:B");
        awaitVerdicts("price", 0L, 1L, 0L);
    }

    @Test
    void checkLearnsWhatItReads() {
        start("once.test.verify", true);
        prices.greeting();
        PRICE.set(1);
        assertThat(Stream.of("ann", "bob").map(user -> Users.as(user, prices::greeting)))
                .containsExactly("hello ann", "hello bob");
        assertThat(Apps.counts(context, "prices", "greeting")).containsExactly(1L, 2L, 0L, 0L);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void outageDuringACheckGivesTheCachedResult(boolean async) {
        startAt(NEARLY_ALL);
        Supplier<Price> call = async ? () -> prices.mono().block() : () -> prices.price("A");
        Price cached = call.get();
        body.failNext(new IllegalStateException());
        assertThat(call.get()).isSameAs(cached);
        assertThat(verdicts(async ? "mono" : "price")).containsExactly(0L, 0L, 1L);
    }

    @Test
    void failureThatHasDoomedTheTransactionReachesTheCaller() {
        startAt(NEARLY_ALL);
        prices.inTransaction();
        body.failNext(new IllegalStateException("outage"));
        assertThatThrownBy(() -> context.getBean(TransactionTemplate.class).execute(status -> prices.inTransaction()))
                .hasMessage("outage");
    }

    @Test
    void failureThatLeavesTheTransactionWellGivesTheCachedResult() {
        startAt(NEARLY_ALL);
        Price cached = prices.price("A");
        body.failNext(new IllegalStateException());
        assertThat(context.getBean(TransactionTemplate.class).<Price>execute(status -> prices.price("A")))
                .isSameAs(cached);
    }

    @Test
    void failureReachesTheCallerIfTheCachedResultHasExpiredMeanwhile() {
        startAt(NEARLY_ALL);
        prices.forgiving();
        body.next(() -> {
            context.getBean(OnceTicker.class).advance("2h");
            throw new IllegalStateException("outage");
        });
        assertThatThrownBy(prices::forgiving).hasMessage("outage");
    }

    @Test
    void dryRunHidesNoFailure() {
        startAt("1");
        prices.forgiving();
        for (String age : List.of("1s", "2m")) {
            context.getBean(OnceTicker.class).advance(age);
            body.failNext(new IllegalStateException("outage"));
            assertThatThrownBy(prices::forgiving).hasMessage("outage");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void dryRunMakesNobodyWaitForAnothersRun(boolean async) throws Exception {
        startAt("1");
        Supplier<Price> call = async ? () -> prices.mono().block() : () -> prices.price("A");
        Body.Gate gate = body.holdNext();
        Task<Price> first = Task.start(call::get);
        gate.awaitEntered();

        Price second = call.get();
        gate.open();

        assertThat(first.get()).isNotSameAs(second);
        assertThat(Apps.counts(context, "prices", async ? "mono" : "price")).containsExactly(1L, 1L, 0L, 0L);
        assertThat(context.getBean(OnceCache.class).count()).isOne();
    }

    @Test
    void methodsThatMustNotRunAgainAreNeverChecked() {
        start("once.test.verify", true);
        for (int i = 0; i < 2; i++) {
            prices.warmUp();
            prices.all().blockLast();
            prices.resource();
            prices.exempt();
            Memo.once(this, body::run);
        }
        assertThat(body.runs()).isEqualTo(5);
    }

    @Test
    void meterAndEndpointShowTheVerdicts() {
        start("once.test.verify", true);
        DefaultOnceCache cache = context.getBean(DefaultOnceCache.class);
        var meters = new SimpleMeterRegistry();
        try (var metrics = new OnceMetrics(cache, false, Long.MAX_VALUE)) {
            metrics.bindTo(meters);
            prices.price("A");
            PRICE.set(5);
            prices.price("A");
        }
        assertThat(meters.get("once.verifications")
                        .tags("bean", "prices", "method", "price", "result", "different")
                        .functionCounter()
                        .count())
                .isOne();
        assertThat(new OnceEndpoint(cache).bean("prices"))
                .extracting("methods.price.verifications")
                .hasFieldOrPropertyWithValue("different", 1L)
                .hasFieldOrPropertyWithValue("lastDifference.path", "cents");
    }

    @ParameterizedTest
    @ValueSource(strings = {"10", "-0.1", "NaN", "0,1", "all"})
    void rateOutsideZeroToOneStopsStartUp(String rate) {
        startAt("0");
        Apps.with()
                .withPropertyValues("once.verify.rate=" + rate)
                .run(Apps.refused("once.verify.rate must be a share from 0 to 1"));
    }
}

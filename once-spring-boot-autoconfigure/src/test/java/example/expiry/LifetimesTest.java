package example.expiry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Body;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Tenant;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.client.HttpClientErrorException;
import org.springframework.web.client.HttpServerErrorException;
import org.springframework.web.reactive.function.client.WebClientResponseException;
import org.springframework.web.server.ResponseStatusException;
import reactor.core.publisher.Mono;

/** Results that end before their ttl. */
@ExtendWith(OutputCaptureExtension.class)
class LifetimesTest {

    private ConfigurableApplicationContext context;
    private Tokens tokens;
    private Outer outer;
    private Body body;

    public record Token(int number, Object expiresAt) {}

    static class Tokens {
        @Autowired
        Body body;

        @Once(ttl = "10m", staleOnError = "1h", expires = "#result.expiresAt", key = "1")
        public Token token(Object expiresAt) {
            return new Token(body.run(), expiresAt);
        }

        @Once(expires = "#result.expiresAt")
        public Token withoutTtl(Duration lifetime) {
            return new Token(body.run(), lifetime);
        }

        @Once(expires = "#result.expiresAt")
        public CompletableFuture<Token> future(Duration lifetime) {
            return CompletableFuture.completedFuture(new Token(body.run(), lifetime));
        }

        @Once(expires = "#result.expiresAt")
        public Mono<Token> mono(Duration lifetime) {
            return Mono.just(new Token(body.run(), lifetime));
        }

        @Once(expires = "#result.expiresAt")
        public Token none() {
            body.run();
            return null;
        }

        @Once(ttl = "100s")
        public int timed(int key) {
            return body.run();
        }

        @Once(refreshAfter = "1m")
        public int refreshed() {
            return body.run();
        }

        @Once(refreshAfter = "1m", varyBy = "tenant")
        public String perTenant() {
            return Thread.currentThread().getName() + " " + body.run();
        }

        @Once(ttl = "1m", staleOnError = "1h")
        public int forgiving() {
            return body.run();
        }

        @Once(unless = "#result == null")
        public Integer refused() {
            body.run();
            return null;
        }

        @Once
        public ResponseEntity<Integer> unavailable() {
            return ResponseEntity.status(503).body(body.run());
        }

        @Once(tags = "row:#{#id}")
        public int row(int id) {
            return body.run();
        }
    }

    static class Outer {
        @Once(ttl = "inherit", key = "1")
        public Object inherit(Supplier<?> inner) {
            inner.get();
            return new Object();
        }

        @Once(ttl = "inherit", key = "1")
        public Object outermost(Supplier<?> inner) {
            inner.get();
            return new Object();
        }

        @Once(ttl = "inherit", staleOnError = "1h", key = "1")
        public Object forgiving(Supplier<?> inner) {
            inner.get();
            return new Object();
        }

        @Once(key = "1")
        public Object plain(Supplier<?> inner) {
            inner.get();
            return new Object();
        }
    }

    private void start(Map<String, Object> properties) {
        context = Apps.start(
                properties, Body.class, OnceTicker.class, OnceExecutor.class, Tenant.class, Tokens.class, Outer.class);

        tokens = context.getBean(Tokens.class);
        outer = context.getBean(Outer.class);
        body = context.getBean(Body.class);
    }

    @BeforeEach
    void start() {
        start(Map.of());
    }

    @AfterEach
    void close() {
        context.close();
    }

    private void restart(String property, String value) {
        context.close();
        start(Map.of(property, value));
    }

    private void advance(String duration) {
        context.getBean(OnceTicker.class).advance(duration);
    }

    private void assertLasts(Supplier<?> call, String kept, String gone) {
        context.getBean(OnceTicker.class).assertLasts(call, kept, gone);
    }

    static Stream<Named<Supplier<Object>>> inAMinute() {
        return Stream.of(
                Named.of("Duration", () -> Duration.ofMinutes(1)),
                Named.of("Instant", () -> Instant.now().plusSeconds(60)),
                Named.of("Date", () -> Date.from(Instant.now().plusSeconds(60))),
                Named.of(
                        "OffsetDateTime",
                        () -> OffsetDateTime.now(ZoneOffset.ofHours(9)).plusMinutes(1)),
                Named.of("Optional", () -> Optional.of(ZonedDateTime.now().plusMinutes(1))));
    }

    @ParameterizedTest
    @MethodSource("inAMinute")
    void resultEndsWhenItSays(Supplier<Object> end) {
        assertLasts(() -> tokens.token(end.get()).number(), "30s", "30s");
    }

    @Test
    void ttlCapsExpires() {
        assertLasts(() -> tokens.token(Instant.MAX), "599s", "1s");
    }

    @Test
    void ttlStandsInForNull() {
        assertLasts(() -> tokens.token(null), "599s", "1s");
    }

    @Test
    void eachResultOfAMethodHasItsOwnEnd() {
        Token longer = tokens.withoutTtl(Duration.ofHours(1));
        assertLasts(() -> tokens.withoutTtl(Duration.ofMinutes(1)), "59s", "1s");
        assertThat(tokens.withoutTtl(Duration.ofHours(1))).isSameAs(longer);
    }

    @Test
    void futureEndsWhenItsValueSays() {
        assertLasts(() -> tokens.future(Duration.ofMinutes(1)).join(), "59s", "1s");
    }

    @Test
    void monoEndsWhenItsValueSays() {
        assertLasts(() -> tokens.mono(Duration.ofMinutes(1)).block(), "59s", "1s");
    }

    @Test
    void timeThatHasPassedStoresNothing(CapturedOutput output) {
        tokens.token(Instant.EPOCH);
        assertThat(context.getBean(OnceCache.class).count()).isZero();
        assertThat(output.getAll()).doesNotContain("does not cache a result");
    }

    @Test
    void valueOfAnotherTypeStoresNothing(CapturedOutput output) {
        assertThat(tokens.token("secret")).isNotEqualTo(tokens.token("secret"));
        assertThat(output.getAll())
                .containsOnlyOnce("gave a java.lang.String. Give a Duration")
                .doesNotContain("secret");
    }

    @Test
    void expressionThatFailsDoesNotFailTheCall(CapturedOutput output) {
        assertThat(Stream.of(tokens.none(), tokens.none())).containsOnlyNulls();
        assertThat(body.runs()).isEqualTo(2);
        assertThat(output.getAll()).containsOnlyOnce("could not be read");
    }

    @Test
    void staleAnswerStopsAtExpires() {
        tokens.token(Duration.ofMinutes(15));
        advance("14m");
        body.failNext(new IllegalStateException());
        assertThat(tokens.token(null).number()).isOne();
        advance("1m");
        body.failNext(new IllegalStateException());
        assertThatThrownBy(() -> tokens.token(null)).isInstanceOf(IllegalStateException.class);
    }

    static class Misspelt {
        @Once(expires = "#reslt.expiresAt")
        public Token token() {
            return null;
        }
    }

    @Test
    void unknownNameInExpiresStopsStartUp() {
        Apps.with(Misspelt.class).run(Apps.refused("expires", "#reslt"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void inheritEndsWithAnInnerExpires(boolean innerIsCached) {
        if (innerIsCached) {
            tokens.token(Duration.ofMinutes(1));
        }
        assertLasts(() -> outer.inherit(() -> tokens.token(Duration.ofMinutes(1))), "59s", "1s");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void inheritEndsWhenAnInnerResultIsDueForItsRefresh(boolean innerIsCached) {
        if (innerIsCached) {
            tokens.refreshed();
        }
        assertLasts(() -> outer.inherit(tokens::refreshed), "59s", "1s");
    }

    private Object outerDuringOutage() {
        return outer.forgiving(() -> {
            throw new IllegalStateException("outage");
        });
    }

    @ParameterizedTest
    @CsvSource({"false,false", "false,true", "true,false", "true,true"})
    void staleAnswerOfAnOuterResultStopsAtAnInnerExpires(boolean innerIsCached, boolean throughAnother) {
        Supplier<?> token = () -> tokens.token(Duration.ofMinutes(15));
        Supplier<?> inner = throughAnother ? () -> outer.inherit(token) : token;
        if (innerIsCached) {
            inner.get();
        }
        Object first = outer.forgiving(inner);
        advance("899s");
        assertThat(outerDuringOutage()).as("past the inner ttl").isSameAs(first);
        advance("1s");
        assertThatThrownBy(this::outerDuringOutage).hasMessage("outage");
    }

    static Stream<Named<Function<Tokens, ?>>> unfit() {
        return Stream.of(
                Named.of("refused by unless", Tokens::refused),
                Named.of("a 503", Tokens::unavailable),
                Named.of("past its expires", each -> each.token(Instant.EPOCH)));
    }

    @ParameterizedTest
    @MethodSource("unfit")
    void inheritStoresNothingThatWasMadeFromAnUnfitResult(Function<Tokens, ?> inner) {
        Supplier<Object> call = () -> outer.outermost(() -> outer.inherit(() -> inner.apply(tokens)));
        assertThat(call.get()).isNotSameAs(call.get());
        assertThat(context.getBean(OnceCache.class).count()).isZero();
    }

    @Test
    void inheritStoresNoFallbackForAnInnerException() {
        body.failNext(new IllegalStateException());
        outer.inherit(() -> catchThrowable(() -> tokens.row(1)));
        assertThat(context.getBean(OnceCache.class).count()).isZero();
    }

    @Test
    void methodThatDoesNotInheritIsStillCachedAroundARefusedResult(CapturedOutput output) {
        assertThat(outer.plain(tokens::refused)).isSameAs(outer.plain(null));
        assertThat(output.getAll()).doesNotContain("outlives");
    }

    @ResponseStatus(HttpStatus.NOT_FOUND)
    static class NoSuchDocument extends RuntimeException {}

    static Stream<RuntimeException> answers() {
        return Stream.of(
                new HttpClientErrorException(HttpStatus.NOT_FOUND),
                new HttpClientErrorException(HttpStatus.FORBIDDEN),
                new ResponseStatusException(HttpStatus.GONE),
                WebClientResponseException.create(404, "", null, null, null),
                new EmptyResultDataAccessException(1),
                new NoSuchDocument(),
                new IllegalStateException(new HttpClientErrorException(HttpStatus.NOT_FOUND)));
    }

    @ParameterizedTest
    @MethodSource("answers")
    void thrownAnswerReachesTheCallerAndEndsTheOldValue(RuntimeException answer) {
        tokens.forgiving();
        advance("2m");
        body.failNext(answer);
        assertThatThrownBy(tokens::forgiving).isSameAs(answer);
        body.failNext(new IllegalStateException("outage"));
        assertThatThrownBy(tokens::forgiving).hasMessage("outage");
    }

    @Test
    void otherStatusIsStillAnOutage() {
        tokens.forgiving();
        advance("2m");
        body.failNext(new HttpServerErrorException(HttpStatus.BAD_GATEWAY));
        assertThat(tokens.forgiving()).isOne();
    }

    @Test
    void refreshThatFindsTheThingGoneEndsTheOldValue() throws Exception {
        tokens.refreshed();
        advance("2m");
        body.failNext(new HttpClientErrorException(HttpStatus.NOT_FOUND));
        tokens.refreshed();
        context.getBean(OnceExecutor.class).drain();
        assertThat(tokens.refreshed()).isEqualTo(3);
    }

    @Test
    void methodWithVaryByRefreshesOnItsCallersThread() throws Exception {
        Tenant tenant = context.getBean(Tenant.class);
        tenant.as("acme", tokens::perTenant);
        advance("2m");
        assertThat(tenant.as("acme", tokens::perTenant))
                .isEqualTo(Thread.currentThread().getName() + " 2");
        assertThat(context.getBean(OnceExecutor.class).drain()).isZero();
    }

    private long timedMisses() {
        int before = body.runs();
        IntStream.range(0, 200).forEach(tokens::timed);
        return body.runs() - before;
    }

    @Test
    void jitterSpreadsTheEndsWithinItsShare() {
        restart("once.defaults.jitter", "20%");
        timedMisses();
        advance("80s");
        assertThat(timedMisses()).isZero();
        advance("10s");
        long early = timedMisses();
        // Half are expected, and this is over seven standard deviations either way.
        assertThat(early).isBetween(50L, 150L);
        assertThat(timedMisses()).as("it is drawn once").isZero();
        advance("10s");
        assertThat(timedMisses()).isEqualTo(200 - early);
    }

    @ParameterizedTest
    @ValueSource(strings = {"jitter=10", "jitter=0.1", "jitter=100%", "jitter=-5%", "replica-lag=5"})
    void ambiguousSettingStopsStartUp(String setting) {
        Apps.with()
                .withPropertyValues("once.defaults." + setting)
                .run(Apps.refused("once.defaults." + setting.split("=")[0] + " must be"));
    }
}

package dev.once.sample;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.sample.support.Answer;
import dev.once.sample.support.Sample;
import java.time.Duration;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Time passes and background runs happen only when a test says so. */
class RatesTest {

    private static final AtomicLong NANOS = new AtomicLong();
    private static final Queue<Runnable> BACKGROUND = new ConcurrentLinkedQueue<>();

    @AutoClose
    private static final Sample SAMPLE =
            Sample.start(Map.of("onceTicker", (Ticker) NANOS::get, "onceExecutor", (Executor) BACKGROUND::add));

    @BeforeEach
    void reset() {
        SAMPLE.switchRateSource(true);
        SAMPLE.delete("/actuator/once").ok();
        BACKGROUND.clear();
    }

    @Test
    void rateIsRefreshedAheadWhileCallersGetTheStoredOne() {
        long first = reading();
        pass(Duration.ofSeconds(9));
        assertThat(reading()).isEqualTo(first);
        assertThat(BACKGROUND).isEmpty();

        pass(Duration.ofSeconds(2));
        assertThat(reading()).isEqualTo(first);
        assertThat(reading()).isEqualTo(first);
        assertThat(BACKGROUND).hasSize(1);

        BACKGROUND.remove().run();
        assertThat(reading()).isEqualTo(first + 1);
    }

    @Test
    void failedRefreshKeepsTheRate() {
        long first = reading();
        SAMPLE.switchRateSource(false);
        pass(Duration.ofSeconds(11));
        reading();

        BACKGROUND.remove().run();

        assertThat(reading()).isEqualTo(first);
    }

    @Test
    void expiredRateOutlivesAnOutageAndIsReplacedAfterIt() {
        long first = reading();
        double stale = SAMPLE.meter("once_gets_total", "rate", "stale");
        SAMPLE.switchRateSource(false);
        pass(Duration.ofMinutes(5));

        assertThat(reading()).isEqualTo(first);
        assertThat(SAMPLE.meter("once_gets_total", "rate", "stale")).isEqualTo(stale + 1);

        SAMPLE.switchRateSource(true);
        pass(Duration.ofMinutes(1));
        assertThat(reading()).isEqualTo(first + 1);
    }

    @Test
    void outageOfOverAnHourReachesTheCaller() {
        reading();
        SAMPLE.switchRateSource(false);
        pass(Duration.ofMinutes(61));

        Answer answer = SAMPLE.get("/rates/USD");

        assertThat(answer.status()).isEqualTo(503);
        assertThat(answer.field("detail")).contains("source is down");
    }

    @Test
    void unknownCurrencyIsNotFoundAndListsTheKnownOnes() {
        Answer answer = SAMPLE.get("/rates/dollar");

        assertThat(answer.status()).isEqualTo(404);
        assertThat(answer.field("detail")).contains("CHF, GBP, USD");
    }

    @Test
    void sourceSwitchNeedsItsValue() {
        assertThat(SAMPLE.put("/rate-source", "{}").status()).isEqualTo(400);
        assertThat(SAMPLE.get("/rates/gbp").ok().field("currency")).isEqualTo("GBP");
    }

    private static long reading() {
        return SAMPLE.get("/rates/USD").ok().json().required("reading").asLong();
    }

    private static void pass(Duration time) {
        NANOS.addAndGet(time.toNanos());
    }
}

package dev.once.sample.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.Answer;
import dev.once.sample.support.SampleClient;
import java.time.Duration;
import java.util.List;
import java.util.Random;

/** Asks for exchange rates and judges them. Only an outage of the source excuses a failure. */
final class Rates {

    private static final List<String> CURRENCIES = List.of("CHF", "GBP", "USD");

    /** A call just after an outage may still join a run that failed during it. */
    private static final long GRACE = Duration.ofSeconds(1).toNanos();

    private final SampleClient sample;
    private final Bean bean;
    private volatile boolean down;
    private volatile long excusedUntil = System.nanoTime();

    Rates(SampleClient sample) {
        this.sample = sample;
        bean = new Bean(sample, "rateService", "reading", "", "/rateService", "/rateService/rate");
    }

    Bean bean() {
        return bean;
    }

    void ask(Random random) {
        String currency = CURRENCIES.get(random.nextInt(CURRENCIES.size()));
        long start = System.nanoTime();
        Answer rate = bean.call("/rates/" + currency);

        if (rate.status() == 503) {
            assertThat(down || start - excusedUntil < 0)
                    .as("a 503 comes with an outage")
                    .isTrue();
        } else {
            assertThat(rate.ok().field("currency")).isEqualTo(currency);
        }
    }

    void outage(Duration length) throws InterruptedException {
        down = true;
        sample.switchRateSource(false);
        Thread.sleep(length.toMillis());
        sample.switchRateSource(true);
        excusedUntil = System.nanoTime() + GRACE;
        down = false;
    }

    void checkCounters() {
        bean.checkEachCallCountedOnce("/rates/{currency}", 0);
        assertThat(bean.meter("once_size", "rate")).as("rates held").isLessThanOrEqualTo(CURRENCIES.size());
    }
}

package dev.once.sample;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.springframework.stereotype.Component;

/** Stands in for a bank's rate service, so the sample needs no network. Its rates are made up, and it can be down. */
@Component
class RateSource {

    static final class UnavailableException extends RuntimeException {

        UnavailableException() {
            super("The rate source is down");
        }
    }

    private final AtomicLong readings = new AtomicLong();
    private volatile boolean available = true;

    Rate fetch(Currency currency) {
        if (!available) {
            throw new UnavailableException();
        }
        double middle = switch (currency) {
            case CHF -> 0.95;
            case GBP -> 0.85;
            case USD -> 1.10;
        };
        double drifted = middle * ThreadLocalRandom.current().nextDouble(0.99, 1.01);
        BigDecimal perEuro = BigDecimal.valueOf(drifted).setScale(4, RoundingMode.HALF_UP);
        return new Rate(currency, perEuro, readings.incrementAndGet());
    }

    void setAvailable(boolean available) {
        this.available = available;
    }
}

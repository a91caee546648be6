package dev.once.sample;

import dev.once.Once;
import org.springframework.stereotype.Service;

/** Exchange rates, from a source that may fail. */
@Service
class RateService {

    private final RateSource source;

    RateService(RateSource source) {
        this.source = source;
    }

    /** A rate in demand is renewed before it expires. While the source is down, the last one serves for an hour more. */
    @Once(refreshAfter = "10s", ttl = "30s", staleOnError = "1h")
    public Rate rate(Currency currency) {
        return source.fetch(currency);
    }
}

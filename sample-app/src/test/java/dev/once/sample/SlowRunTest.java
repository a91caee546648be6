package dev.once.sample;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.sample.support.Answer;
import dev.once.sample.support.Sample;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class SlowRunTest {

    @Test
    void slowQuoteNamesItsRequestAndController() {
        AtomicLong nanos = new AtomicLong();
        Ticker secondPerReading = () -> nanos.addAndGet(Duration.ofSeconds(1).toNanos());
        try (Sample sample = Sample.start(Map.of("onceTicker", secondPerReading))) {
            Answer miss = sample.get("/quotes/A-100").ok();
            Answer hit = sample.get("/quotes/A-100").ok();

            JsonNode slowest = sample.get("/actuator/once/quoteService").json().at("/methods/quote/slowest");
            assertThat(slowest).hasSize(1);
            assertThat(slowest.at("/0/context/requestId").asString())
                    .isEqualTo(miss.requestId())
                    .isNotEqualTo(hit.requestId());
            assertThat(slowest.at("/0/caller").asString()).contains("QuoteController.quote(QuoteController.java:");
            assertThat(slowest.at("/0/controller").asString()).contains("QuoteController.quote(");
        }
    }
}

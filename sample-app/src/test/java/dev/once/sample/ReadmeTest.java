package dev.once.sample;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.Sample;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The curl lines of docs/monitoring.md, in their order, on a sample that has just started. */
class ReadmeTest {

    @Test
    void quoteIsRememberedUntilFlushedAndNotWhileDisabled() {
        try (Sample sample = Sample.start()) {
            String first = sample.get("/quotes/A-100").ok().body();
            assertThat(sample.get("/quotes/A-100").body()).isEqualTo(first);

            assertThat(sample.delete("/actuator/once/quoteService").body()).isEqualTo("{\"flushed\":1}");
            String afterFlush = sample.quoteId("A-100");
            assertThat(first).contains("quoteId").doesNotContain(afterFlush);

            assertThat(sample.switchBean("quoteService", false).body()).isEqualTo("{\"enabled\":false}");
            assertThat(List.of(afterFlush, sample.quoteId("A-100"), sample.quoteId("A-100"), sample.quoteId("A-100")))
                    .doesNotHaveDuplicates();
            assertThat(sample.meter("once_enabled", "quoteService")).isZero();

            assertThat(sample.meter("once_gets_total", "quoteService", "quote", "hit"))
                    .isEqualTo(1);
            assertThat(sample.meter("once_gets_total", "quoteService", "quote", "miss"))
                    .isEqualTo(2);
            assertThat(sample.meter("once_gets_total", "quoteService", "quote", "bypass"))
                    .isEqualTo(3);
            assertThat(sample.meter("once_evictions_total", "quoteService", "flushed"))
                    .isEqualTo(1);

            sample.switchBean("quoteService", true);
            assertThat(sample.quoteId("A-100")).isEqualTo(afterFlush);
        }
    }
}

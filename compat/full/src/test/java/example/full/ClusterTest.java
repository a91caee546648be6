package example.full;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClusterTest {

    private static final LocalDate DAY = LocalDate.of(2026, 1, 31);

    @Test
    void secondNodeReadsTheFirstOnesResultAndObeysItsFlush() throws Exception {
        Node first = Node.SHARED;
        // Waits until the flushes of other tests have reached Redis.
        assertThat(first.send("DELETE", "/actuator/once").json("cluster")).isEqualTo("published");
        try (Node second = Node.start()) {
            List<Rates.Rate> made = first.bean(Rates.class).rates("EUR", DAY);

            // The run's value goes to Redis in the background, but its lease makes the second node wait for it.
            assertThat(second.bean(Rates.class).rates("EUR", DAY))
                    .isEqualTo(made)
                    .isNotSameAs(made);

            assertThat(first.send("DELETE", "/actuator/once/rates").json("cluster"))
                    .isEqualTo("published");
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> !second.bean(Rates.class).rates("EUR", DAY).equals(made));
        }
    }
}

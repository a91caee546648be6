package dev.once.core;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Jvm;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Tag("model")
class InterleavingTest {

    /** In a JVM of its own, since Lincheck rewrites the JDK's classes too. {@code -Dschedules=2000} searches deeper. */
    @Test
    @Timeout(value = 20, unit = TimeUnit.MINUTES)
    void everyRaceHoldsUnderTheSchedulesTried() throws Exception {
        assertThat(Jvm.run(List.of(), ModelChecker.class, System.getProperty("schedules", "200")))
                .contains(Race.values().length + " races hold");
    }
}

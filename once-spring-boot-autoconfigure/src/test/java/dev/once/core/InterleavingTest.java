package dev.once.core;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Jvm;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code -Dschedules=200} is the full count, and more searches deeper. */
@Tag("model")
class InterleavingTest {

    private static final String SCHEDULES = System.getProperty("schedules", "10");

    /** What the JVM that checked each race printed. */
    private static final Map<Race, String> REPORTS = new EnumMap<>(Race.class);

    /**
     * The races share one JVM, as Lincheck is slow to start, and not that of the tests, as it rewrites the JDK's classes.
     * It stops at the first race that fails, so those after that one get another JVM.
     */
    @BeforeAll
    @Timeout(value = 1, unit = TimeUnit.HOURS)
    static void checkAllRaces() throws Exception {
        List<Race> unchecked = new ArrayList<>(List.of(Race.values()));
        while (!unchecked.isEmpty()) {
            String report = Jvm.run(
                    List.of(),
                    ModelChecker.class,
                    Stream.concat(Stream.of(SCHEDULES), unchecked.stream().map(Race::name))
                            .toArray(String[]::new));
            List<Race> checked = unchecked.stream()
                    .filter(race ->
                            report.contains(ModelChecker.HOLDS + race) || report.contains(ModelChecker.FAILS + race))
                    .toList();
            assertThat(checked).as(report).isNotEmpty();
            checked.forEach(race -> REPORTS.put(race, report));
            unchecked.removeAll(checked);
        }
    }

    @ParameterizedTest
    @EnumSource
    void raceHoldsUnderTheSchedulesTried(Race race) {
        String report = REPORTS.get(race);

        assertThat(report.lines()).withFailMessage(() -> report).contains(ModelChecker.HOLDS + race);
    }
}

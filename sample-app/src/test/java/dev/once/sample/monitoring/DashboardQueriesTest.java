package dev.once.sample.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.assertj.core.api.InstanceOfAssertFactories.DOUBLE;

import dev.once.sample.support.Sample;
import dev.once.sample.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real Prometheus scrapes the sample and answers the dashboard's queries. */
class DashboardQueriesTest {

    @Test
    void panelsShowTheTrafficThatWasSent(@TempDir Path folder) throws IOException {
        Path program = Tools.find("prometheus");
        try (Sample sample = Sample.start();
                Prometheus prometheus = new Prometheus(program, folder, sample.port())) {
            prometheus.awaitSeries("count_over_time(once_enabled[10m]) > 1");
            assertCountersStartAtZeroAndRatiosAtNothing(prometheus);

            for (int call = 0; call < 10; call++) {
                sample.quoteId(call % 2 == 0 ? "A-100" : "B-100");
            }
            sample.switchBean("quoteService", false);
            sample.quoteId("A-100");
            // A scrape reads meter by meter, so only the second to see the last call is sure to have seen all.
            prometheus.awaitSeries("sum_over_time(once_gets_total{result=\"bypass\"}[10m]) > 1");

            assertThat(Dashboard.queries())
                    .allSatisfy(query -> assertThat(prometheus
                                    .query(Dashboard.fill(query, Map.of()))
                                    .values())
                            .as(query)
                            .isNotEmpty()
                            .allMatch(Double::isFinite));
            assertFiguresMatchTheTraffic(prometheus, sample);
            assertVariablesOfferValuesAndNarrowThePanels(prometheus);
            assertAlertsReadSeriesThatExist(prometheus);
        }
    }

    @Test
    void applicationsWithLikeNamedBeansStayApart(@TempDir Path folder) throws IOException {
        Path program = Tools.find("prometheus");
        try (Sample sample = Sample.start();
                Prometheus prometheus = new Prometheus(program, folder, sample.port(), "twin")) {
            prometheus.awaitSeries("count(count by (job) (once_enabled)) == 2");
            sample.quoteId("A-100");
            sample.quoteId("A-100");
            prometheus.awaitSeries("count(sum_over_time(once_gets_total{result=\"hit\"}[10m]) > 1) == 2");

            assertThat(Dashboard.queries())
                    .filteredOn(query -> !query.matches("sum(\\(| by \\((result|cause)\\)).*"))
                    .hasSizeGreaterThan(10)
                    .allSatisfy(query -> assertThat(prometheus
                                    .query(Dashboard.fill(query, Map.of()))
                                    .keySet())
                            .as(query)
                            .anyMatch(series -> series.contains("once-sample"))
                            .anyMatch(series -> series.contains("twin")));
        }
    }

    @Test
    void checkedHitsAreShownByOutcome(@TempDir Path folder) throws IOException {
        Path program = Tools.find("prometheus");
        try (Sample sample = Sample.start("--once.verify.rate=1");
                Prometheus prometheus = new Prometheus(program, folder, sample.port())) {
            prometheus.awaitSeries("once_verifications_total");
            // A quote holds the id of the request that made it, so a fresh one differs.
            sample.quoteId("A-100");
            sample.quoteId("A-100");
            prometheus.awaitSeries("once_verifications_total > 0");

            assertThat(panel(prometheus, "Checked hits"))
                    .containsEntry("same", 0.0)
                    .hasEntrySatisfying("different", rate -> assertThat(rate).isPositive());
        }
    }

    private static void assertCountersStartAtZeroAndRatiosAtNothing(Prometheus prometheus) {
        for (String title : List.of(
                "Calls by result",
                "Failed runs",
                "Evictions by cause",
                "Checked hits",
                "Disabled beans",
                "Cluster sync age",
                "Redis failures")) {
            assertThat(panel(prometheus, title).values()).as(title).containsOnly(0.0);
        }
        for (String title : List.of(
                "Hit ratio",
                "Hit ratio by method",
                "Time saved",
                "Run time",
                "Slowest run",
                "Methods that gain least")) {
            assertThat(panel(prometheus, title)).as(title).isEmpty();
        }
    }

    private static void assertFiguresMatchTheTraffic(Prometheus prometheus, Sample sample) {
        assertThat(panel(prometheus, "Hit ratio").get("")).isCloseTo(0.8, within(1e-9));
        assertThat(panel(prometheus, "Hit ratio by method")).containsOnlyKeys("quoteService.once-sample.quote");
        assertThat(panel(prometheus, "Size")).containsEntry("quoteService.once-sample.quote", 2.0);
        assertThat(panel(prometheus, "Disabled beans"))
                .isEqualTo(Map.of(
                        "quoteService.once-sample",
                        1.0,
                        "basketService.once-sample",
                        0.0,
                        "rateService.once-sample",
                        0.0,
                        "shelfService.once-sample",
                        0.0));

        double meanRun = sample.meter("once_loads_seconds_sum", "quote", "success")
                / sample.meter("once_loads_seconds_count", "quote", "success");
        assertThat(panel(prometheus, "Slowest run").get("quoteService.once-sample.quote"))
                .isBetween(meanRun, 2 * meanRun);
        assertThat(panel(prometheus, "Size against the limit"))
                .containsEntry("quoteService.once-sample.quote", 2.0 / 1_000);
        double memory = panel(prometheus, "Memory").get("quoteService.once-sample.quote");
        assertThat(memory).isBetween(500.0, 5_000.0);
        assertThat(panel(prometheus, "Memory against the budget").values())
                .singleElement(DOUBLE)
                .isCloseTo(memory / (Runtime.getRuntime().maxMemory() / 4.0), withinPercentage(1));
        // Prometheus extends an increase to the moment of the query, so one query asks for both.
        String savedPerHit = Dashboard.fill(Dashboard.query("Time saved in all"), Map.of())
                + " / sum(increase(once_gets_total{result=\"hit\"}[10m]))";
        assertThat(prometheus.query(savedPerHit).get("")).isCloseTo(meanRun, withinPercentage(0.01));
    }

    private static void assertVariablesOfferValuesAndNarrowThePanels(Prometheus prometheus) {
        for (String name : Dashboard.VARIABLES) {
            String variable = Dashboard.JSON
                    .requiredAt("/templating/list/" + (Dashboard.VARIABLES.indexOf(name) + 1) + "/query")
                    .asString();
            String values =
                    variable.replaceFirst("label_values\\((.*), " + name + "\\)", "count by (" + name + ") ($1)");
            assertThat(prometheus.query(Dashboard.fill(values, Map.of())))
                    .as(variable)
                    .isNotEmpty()
                    .doesNotContainKey("");
        }
        assertThat(prometheus.query(Dashboard.fill(Dashboard.query("Size"), Map.of("bean", "rateService"))))
                .containsOnlyKeys("rateService.once-sample.rate");
    }

    private static void assertAlertsReadSeriesThatExist(Prometheus prometheus) {
        Pattern selector = Pattern.compile("once_\\w+(\\{[^}]*})?");
        assertThat(prometheus.get("/api/v1/rules").ok().json().findValuesAsString("query").stream()
                        .flatMap(rule -> selector.matcher(rule).results())
                        .map(MatchResult::group))
                .isNotEmpty()
                .allSatisfy(series ->
                        assertThat(prometheus.query(series)).as(series).isNotEmpty());
    }

    private static Map<String, Double> panel(Prometheus prometheus, String title) {
        return prometheus.query(Dashboard.fill(Dashboard.query(title), Map.of()));
    }
}

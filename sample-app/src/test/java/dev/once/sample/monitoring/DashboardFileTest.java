package dev.once.sample.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class DashboardFileTest {

    @Test
    void everyPanelHasADescriptionAUnitAndTheChosenDataSource() {
        assertThat(Dashboard.JSON.required("panels")).isNotEmpty().allSatisfy(panel -> {
            assertThat(panel.required("description").asString()).isNotBlank();
            assertThat(panel.requiredAt("/fieldConfig/defaults/unit").asString())
                    .isNotBlank();
            assertThat(panel.requiredAt("/datasource/uid").asString()).isEqualTo("${datasource}");
        });
    }

    @Test
    void everySelectorUsesEachVariableThatItsMeterHas() {
        Pattern selector = Pattern.compile("once_\\w+(\\{[^}]*})?");

        assertThat(Dashboard.queries().stream()
                        .flatMap(query -> selector.matcher(query).results())
                        .map(MatchResult::group))
                .isNotEmpty()
                .allSatisfy(found -> {
                    int used = found.matches("once_(cluster|memory_max)_.*") ? 2 : 4;
                    Dashboard.VARIABLES
                            .subList(0, used)
                            .forEach(name -> assertThat(found).contains(name + "=~\"$" + name + "\""));
                });
    }

    /** Grafana takes rates over four times a query's least step, or else four times the 15 s that a data source assumes. */
    @Test
    void ratesSpanSeveralScrapesThatAreAMinuteApart() {
        assertThat(Dashboard.JSON.findParents("expr"))
                .filteredOn(query -> query.required("expr").asString().contains("$__rate_interval"))
                .isNotEmpty()
                .allSatisfy(query ->
                        assertThat(query.required("interval").asString()).isEqualTo("1m"));
    }

    /** Grafana takes the first source unless both the text and the value say "default". */
    @Test
    void dashboardOpensOnTheDefaultDataSource() {
        assertThat(Dashboard.JSON.requiredAt("/templating/list/0/current"))
                .extracting(current -> current.asString())
                .containsExactly("default", "default");
    }
}

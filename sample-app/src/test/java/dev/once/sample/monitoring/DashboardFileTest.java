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
                    int used = found.startsWith("once_cluster_") ? 2 : 4;
                    Dashboard.VARIABLES
                            .subList(0, used)
                            .forEach(name -> assertThat(found).contains(name + "=~\"$" + name + "\""));
                });
    }
}

package dev.once.sample.monitoring;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The dashboard's file, and its queries as Grafana would send them. */
final class Dashboard {

    static final JsonNode JSON = JsonMapper.shared().readTree(Path.of("../monitoring/once-dashboard.json"));
    static final List<String> VARIABLES = List.of("job", "instance", "bean", "method");

    private Dashboard() {}

    static List<String> queries() {
        return JSON.required("panels").findValuesAsString("expr");
    }

    /** The first query of the panel with this title. */
    static String query(String title) {
        return JSON.required("panels")
                .valueStream()
                .filter(panel -> panel.required("title").asString().equals(title))
                .findFirst()
                .orElseThrow()
                .requiredAt("/targets/0/expr")
                .asString();
    }

    /** Fills in the chosen variables, "All" for the others, and a window that holds a whole test. */
    static String fill(String query, Map<String, String> chosen) {
        String filled = query.replace("$__rate_interval", "10m").replace("$__range", "10m");
        for (String variable : VARIABLES) {
            filled = filled.replace("$" + variable, chosen.getOrDefault(variable, ".*"));
        }
        return filled;
    }
}

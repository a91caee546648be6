package dev.once.sample.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.once.sample.support.Child;
import dev.once.sample.support.Http;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** A real Prometheus with the shipped configuration and rules. The port and pace differ, and a job can be added. */
final class Prometheus extends Http implements AutoCloseable {

    private final Child process;

    Prometheus(Path program, Path folder, int target, String... moreJobs) throws IOException {
        super(Child.freePort());
        String shipped = Files.readString(Path.of("../monitoring/prometheus.yml"));
        assertThat(shipped).contains("127.0.0.1:8080");
        String job = shipped.substring(shipped.indexOf("  - job_name"));
        for (String name : moreJobs) {
            shipped = shipped.concat(job.replace("once-sample", name));
        }
        Path config = Files.writeString(
                folder.resolve("prometheus.yml"),
                shipped.replace("127.0.0.1:8080", "127.0.0.1:" + target)
                        .replace("scrape_interval: 5s", "scrape_interval: 1s"));
        Files.copy(Path.of("../monitoring/once-rules.yml"), folder.resolve("once-rules.yml"));
        process = new Child(
                List.of(
                        program.toString(),
                        "--config.file=" + config,
                        "--storage.tsdb.path=" + folder.resolve("data"),
                        "--web.listen-address=127.0.0.1:" + port()),
                folder.resolve("prometheus.log"));
        process.awaitReady(this, "/-/ready");
    }

    /** Each series' value, under its label values joined by dots. */
    Map<String, Double> query(String query) {
        return get("/api/v1/query?query=" + URLEncoder.encode(query, StandardCharsets.UTF_8))
                .ok()
                .json()
                .requiredAt("/data/result")
                .valueStream()
                .collect(Collectors.toMap(
                        series -> series.required("metric")
                                .valueStream()
                                .map(JsonNode::asString)
                                .collect(Collectors.joining(".")),
                        series -> Double.valueOf(series.requiredAt("/value/1").asString())));
    }

    void awaitSeries(String query) {
        await(query).atMost(Duration.ofMinutes(1)).until(() -> !query(query).isEmpty());
    }

    @Override
    public void close() {
        process.close();
    }
}

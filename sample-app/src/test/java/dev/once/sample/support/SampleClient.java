package dev.once.sample.support;

import java.util.List;
import java.util.stream.Stream;

/** The sample's routes. */
public class SampleClient extends Http {

    public SampleClient(int port) {
        super(port);
    }

    public String quoteId(String sku) {
        return get("/quotes/" + sku).ok().field("quoteId");
    }

    public Answer switchBean(String bean, boolean enabled) {
        return post("/actuator/once/" + bean, "{\"enabled\":" + enabled + "}").ok();
    }

    public void switchRateSource(boolean available) {
        put("/rate-source", "{\"available\":" + available + "}").ok();
    }

    /** The sum of the scraped series that have this name and these label values. There must be one. */
    public double meter(String name, String... labelValues) {
        List<String> series = get("/actuator/prometheus")
                .ok()
                .body()
                .lines()
                .filter(line -> line.startsWith(name + "{") || line.startsWith(name + " "))
                .filter(line -> Stream.of(labelValues).allMatch(value -> line.contains("=\"" + value + "\"")))
                .toList();
        if (series.isEmpty()) {
            throw new AssertionError("No series " + name + " with " + List.of(labelValues));
        }
        return series.stream()
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }
}

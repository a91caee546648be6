package dev.once.benchmarks.report;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.openjdk.jmh.util.ListStatistics;

/** Repeated measurements of one value, or a single one if it is counted. */
public record Figure(List<Double> samples, String unit) {
    static Figure bytes(double value) {
        return new Figure(List.of(value), "B");
    }

    /** The ratio of each sample to the one that was taken beside it. */
    Figure over(Figure other) {
        return new Figure(
                IntStream.range(0, samples.size())
                        .mapToObj(i -> samples.get(i) / other.samples.get(i))
                        .toList(),
                "");
    }

    /** The time of one call, for a figure of calls a second. */
    public Figure microsEach() {
        return new Figure(samples.stream().map(rate -> 1e6 / rate).toList(), "µs");
    }

    /** The mean with its unit. */
    String mean() {
        double mean = statistics().getMean();
        return String.format(Locale.ROOT, mean < 100 && samples.size() > 1 ? "%,.1f %s" : "%,.0f %s", mean, unit);
    }

    /** The mean, and half of its 95% confidence interval if there are samples enough for one. */
    String interval() {
        ListStatistics all = statistics();
        String number = all.getMean() < 3 ? "%.2f" : "%.1f";
        double error = all.getMeanErrorAt(0.95);
        return Double.isNaN(error)
                ? String.format(Locale.ROOT, number, all.getMean())
                : String.format(Locale.ROOT, number + " ± " + number, all.getMean(), error);
    }

    private ListStatistics statistics() {
        return new ListStatistics(
                samples.stream().mapToDouble(Double::doubleValue).toArray());
    }
}

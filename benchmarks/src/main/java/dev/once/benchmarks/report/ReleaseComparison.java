package dev.once.benchmarks.report;

import java.io.File;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Once's side of the rows of calls, on today's jar and on the one in {@code -Dreleased.jar}. */
final class ReleaseComparison {

    private ReleaseComparison() {}

    static List<Row> measure(List<CallRow> rows, Jmh jmh) throws Exception {
        Map<String, String> texts = new LinkedHashMap<>();
        rows.forEach(row -> texts.putIfAbsent(row.work().name(), row.text()));
        List<String> works = List.copyOf(texts.keySet());
        File released = new File(System.getProperty("released.jar"));
        SideBySide.Times times = SideBySide.measure(side(todaysJar(), works), side(released, works), jmh);
        List<Row> measured = new ArrayList<>();
        texts.forEach((work, text) -> measured.add(
                Row.faster(text, Jmh.time(times.ours(), work), released.getName(), Jmh.time(times.theirs(), work))));
        return measured;
    }

    private static File todaysJar() {
        return Stream.of(System.getProperty(SideBySide.CLASS_PATH).split(File.pathSeparator))
                .map(File::new)
                .filter(entry -> entry.getName().startsWith("once-spring-boot-autoconfigure"))
                .findFirst()
                .orElseThrow(
                        () -> new IllegalStateException("Once's jar is not on the class path. Use benchmarks/run"));
    }

    private static SideBySide.Side side(File jar, List<String> works) {
        return new SideBySide.Side(
                System.getProperty(SideBySide.CLASS_PATH).replace(todaysJar().getPath(), jar.getPath()),
                works,
                Map.of("stack", "ONCE", "jar", jar.getName()));
    }
}

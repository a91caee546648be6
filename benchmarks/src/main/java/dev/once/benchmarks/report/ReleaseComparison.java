package dev.once.benchmarks.report;

import dev.once.benchmarks.Calls;
import java.io.File;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** Once's side of the rows of calls, on today's jar and on the one in {@code -Dreleased.jar}. */
final class ReleaseComparison {

    /** JMH gives its JVMs the class path that it finds in this property. */
    private static final String CLASS_PATH = "java.class.path";

    /** One more than other rows take, since the differences that matter here are small. */
    private static final int PAIRS = 5;

    private ReleaseComparison() {}

    /** Each ratio is from two JVMs in a row. The jars take turns to go first, so that a drift favours neither. */
    static List<Row> measure(List<CallRow> rows, Jmh jmh) throws RunnerException {
        Map<String, String> texts = new LinkedHashMap<>();
        rows.forEach(row -> texts.putIfAbsent(row.work().name(), row.text()));
        List<String> works = List.copyOf(texts.keySet());
        File today = todaysJar();
        File released = new File(System.getProperty("released.jar"));
        List<Map<String, Double>> ours = new ArrayList<>();
        List<Map<String, Double>> theirs = new ArrayList<>();
        for (int pair = 0; pair < (jmh.quick() ? 1 : PAIRS); pair++) {
            for (File jar : pair % 2 == 0 ? List.of(today, released) : List.of(released, today)) {
                (jar.equals(today) ? ours : theirs).add(measureOn(jar, works, jmh));
            }
        }
        List<Row> measured = new ArrayList<>();
        texts.forEach((work, text) ->
                measured.add(Row.faster(text, Jmh.time(ours, work), released.getName(), Jmh.time(theirs, work))));
        return measured;
    }

    private static File todaysJar() {
        return Stream.of(System.getProperty(CLASS_PATH).split(File.pathSeparator))
                .map(File::new)
                .filter(entry -> entry.getName().startsWith("once-spring-boot-autoconfigure"))
                .findFirst()
                .orElseThrow(
                        () -> new IllegalStateException("Once's jar is not on the class path. Use benchmarks/run"));
    }

    private static Map<String, Double> measureOn(File jar, List<String> works, Jmh jmh) throws RunnerException {
        String own = System.getProperty(CLASS_PATH);
        System.setProperty(CLASS_PATH, own.replace(todaysJar().getPath(), jar.getPath()));
        try {
            return jmh.inTurn(Calls.class, works, CallRow.TURN_MILLIS, Map.of("stack", "ONCE", "jar", jar.getName()));
        } finally {
            System.setProperty(CLASS_PATH, own);
        }
    }
}

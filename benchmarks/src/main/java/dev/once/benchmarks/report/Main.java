package dev.once.benchmarks.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Runs the named groups, or all, and prints one Markdown table. */
public final class Main {

    private Main() {}

    public static void main(String[] arguments) throws Exception {
        List<String> words = new ArrayList<>(List.of(arguments));
        boolean quick = words.remove("--quick");
        List<String> known = Stream.of(Group.values()).map(Group::word).toList();
        if (!known.containsAll(words)) {
            System.err.println("Usage: benchmarks/run [--quick] [" + String.join("|", known) + "]...");
            System.exit(2);
        }
        // JOL needs these to read records and lambdas, and to ask this JVM for its layout.
        System.setProperty("jol.magicFieldOffset", "true");
        System.setProperty("jol.skipHotspotSAAttach", "true");
        Jmh jmh = new Jmh(quick);
        List<Row> rows = new ArrayList<>();
        for (Group group : Group.values()) {
            if (words.isEmpty() || words.contains(group.word())) {
                System.err.println("Measuring " + group.word());
                rows.addAll(group.measure(jmh));
            }
        }
        System.out.printf(
                "%nJDK %s, %d cores, %s%s%n%n",
                Runtime.version(),
                Runtime.getRuntime().availableProcessors(),
                System.getProperty("os.arch"),
                quick ? ", quick run" : "");
        System.out.println(Row.HEADER);
        rows.forEach(row -> System.out.println(row.markdown()));
    }
}

package dev.once.benchmarks.report;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs the named groups and rows of calls, or all, and prints one Markdown table. */
public final class Main {

    private Main() {}

    public static void main(String[] arguments) throws Exception {
        List<String> words = new ArrayList<>(List.of(arguments));
        boolean quick = words.remove("--quick");
        boolean release = words.remove("release");
        List<String> known = Stream.concat(
                        Stream.of(Group.values()).filter(group -> !release).map(Group::word),
                        CallRow.ALL.stream().map(CallRow::word))
                .distinct()
                .toList();
        if (!known.containsAll(words)) {
            System.err.println("Usage: benchmarks/run [--quick] " + (release ? "release" : "[release]") + " ["
                    + String.join("|", known) + "]...");
            System.exit(2);
        }
        // JOL needs these to read records and lambdas, and to ask this JVM for its layout.
        System.setProperty("jol.magicFieldOffset", "true");
        System.setProperty("jol.skipHotspotSAAttach", "true");
        // Two forks are alive at a time, which JMH takes for a mistake. They take turns.
        System.setProperty("jmh.ignoreLock", "true");
        Jmh jmh = new Jmh(quick);
        List<CallRow> calls =
                CallRow.ALL.stream().filter(row -> words.contains(row.word())).toList();
        List<Row> rows = release
                ? ReleaseComparison.measure(calls.isEmpty() ? CallRow.ALL : calls, jmh)
                : besidePeers(words, calls, jmh);
        System.out.printf(
                "%nJDK %s, %d cores, %s%s%n%n",
                Runtime.version(),
                Runtime.getRuntime().availableProcessors(),
                System.getProperty("os.arch"),
                quick ? ", quick run" : "");
        System.out.println(Row.HEADER);
        rows.forEach(row -> System.out.println(row.markdown()));
    }

    private static List<Row> besidePeers(List<String> words, List<CallRow> calls, Jmh jmh) throws Exception {
        List<Row> rows = new ArrayList<>();
        if (!calls.isEmpty() && !words.contains(Group.CALLS.word())) {
            rows.addAll(CallRow.measure(calls, jmh));
        }
        for (Group group : Group.values()) {
            if (words.isEmpty() || words.contains(group.word())) {
                long began = System.nanoTime();
                rows.addAll(group.measure(jmh));
                System.err.println("Measured " + group.word() + " in "
                        + TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - began) + " s");
            }
        }
        return rows;
    }
}

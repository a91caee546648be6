package dev.once.benchmarks.database;

import dev.once.benchmarks.report.Row;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Measures the named rows, or all, on the empty database that the {@code PG} variables name, and prints one Markdown table. */
public final class DatabaseBenchmark {
    private static final int DEFAULT_SECONDS = 16;

    private DatabaseBenchmark() {}

    public static void main(String[] arguments) {
        List<String> words = new ArrayList<>(List.of(arguments));
        boolean timed = !words.isEmpty() && words.get(0).matches("[1-9][0-9]{0,3}");
        Duration span = Duration.ofSeconds(timed ? Integer.parseInt(words.remove(0)) : DEFAULT_SECONDS);
        List<DatabaseRow> rows = Stream.<DatabaseRow>concat(ServiceRow.ALL.stream(), StatementOverhead.ALL.stream())
                .toList();
        List<String> known = rows.stream().map(DatabaseRow::word).toList();
        if (!known.containsAll(words)) {
            System.err.println("Usage: benchmarks/database [seconds a row] [" + String.join("|", known) + "]...");
            System.exit(2);
        }
        try (Application once = Application.withOnce();
                Application peers = Application.withPeers()) {
            System.out.printf(
                    "%nJDK %s, %d cores, %s, PostgreSQL %s, %d s a row%n%n%s%n",
                    Runtime.version(),
                    Runtime.getRuntime().availableProcessors(),
                    System.getProperty("os.arch"),
                    JdbcClient.create(peers.pool)
                            .sql("show server_version")
                            .query(String.class)
                            .single(),
                    span.toSeconds(),
                    Row.HEADER);
            for (DatabaseRow row : rows) {
                if (words.isEmpty() || words.contains(row.word())) {
                    once.emptyCaches();
                    peers.emptyCaches();
                    System.out.println(row.measure(once, peers, span).markdown());
                }
            }
        }
    }
}

package dev.once.benchmarks.database;

import dev.once.benchmarks.report.Row;
import java.time.Duration;

/** A row of the table that {@link DatabaseBenchmark} prints. */
interface DatabaseRow {
    /** What picks it on the command line. */
    String word();

    /** Both applications begin with empty caches. */
    Row measure(Application once, Application peers, Duration span);
}

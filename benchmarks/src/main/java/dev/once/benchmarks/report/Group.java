package dev.once.benchmarks.report;

import dev.once.benchmarks.Dimension;
import dev.once.benchmarks.Functions;
import dev.once.benchmarks.Growth;
import dev.once.benchmarks.Heap;
import dev.once.benchmarks.Hits;
import dev.once.benchmarks.Misses;
import dev.once.benchmarks.NearHits;
import dev.once.benchmarks.StartUp;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.openjdk.jmh.runner.RunnerException;

/** The rows and their targets, in groups that can be run alone. Both sides of a row are measured in its group. */
enum Group {
    HIT,
    MISS,
    MEMO,
    CLUSTER,
    HEAP,
    STARTUP,
    GROWTH;

    private static final String CACHEABLE = "`@Cacheable`";
    private static final String SYNC = "`@Cacheable(sync = true)`";
    private static final String PROXY = "empty proxy";

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    List<Row> measure(Jmh jmh) throws RunnerException {
        return switch (this) {
            case HIT -> hits(jmh.calls(Hits.class));
            case MISS -> misses(jmh.calls(Misses.class));
            case MEMO -> memo(jmh.calls(Functions.class));
            case CLUSTER -> cluster(jmh.calls(NearHits.class));
            case HEAP -> heap();
            case STARTUP -> startUp(jmh.cold(StartUp.class));
            case GROWTH -> growth(jmh.operations(Growth.class));
        };
    }

    private static List<Row> hits(Jmh.Results run) {
        return List.of(
                Row.faster("hit, no argument", run.time("onceNone"), CACHEABLE, run.time("cacheableNone"), 10),
                Row.faster("hit, 1 argument", run.time("onceOne"), CACHEABLE, run.time("cacheableOne"), 6),
                Row.faster("hit, 3 arguments", run.time("onceThree"), CACHEABLE, run.time("cacheableThree"), 4),
                Row.faster("hit, SpEL `key`", run.time("onceKeyed"), CACHEABLE, run.time("cacheableKeyed"), 5),
                Row.faster("hit, 1 argument", run.time("onceOne"), "JetCache", run.time("jetCacheOne"), 15),
                Row.faster(
                        "hit, one key, 2 threads", run.time("onceContended"), SYNC, run.time("cacheableContended"), 5),
                Row.adds(
                        "allocation per hit, no argument",
                        run.allocation("onceNone"),
                        PROXY,
                        run.allocation("proxyNone"),
                        0),
                Row.adds(
                        "allocation per hit, 1 argument",
                        run.allocation("onceOne"),
                        PROXY,
                        run.allocation("proxyOne"),
                        0));
    }

    private static List<Row> misses(Jmh.Results run) {
        return List.of(
                Row.costs("miss and store", run.time("once"), SYNC, run.time("cacheableSync"), 1),
                Row.costs("miss and store", run.time("once"), CACHEABLE, run.time("cacheable"), 1));
    }

    private static List<Row> memo(Jmh.Results run) {
        return List.of(Row.costs("`Memo.once` hit", run.time("memo"), "raw Caffeine", run.time("caffeine"), 4));
    }

    private static List<Row> cluster(Jmh.Results run) {
        return List.of(Row.costs(
                "`CLUSTER` near hit", run.time("cluster"), "`INSTANCE` with `ttl`", run.time("instance"), 1.5));
    }

    private static List<Row> heap() {
        return List.of(
                Row.holds("heap per entry", Figure.bytes(Heap.perEntry(false)), 120),
                Row.holds("heap per entry with `ttl`", Figure.bytes(Heap.perEntry(true)), 120),
                Row.adds(
                        "heap per idle instance",
                        Figure.bytes(Heap.perInstance()),
                        PROXY,
                        Figure.bytes(Heap.perEmptyProxy()),
                        1_000));
    }

    private static List<Row> startUp(Jmh.Results run) {
        return List.of(Row.costs(
                "start-up, 200 of 1,000 beans", run.time("start ONCE"), CACHEABLE, run.time("start CACHEABLE"), 1.2));
    }

    private static List<Row> growth(Jmh.Results run) {
        List<Row> rows = new ArrayList<>();
        for (Dimension dimension : Dimension.values()) {
            String unit = dimension.name().toLowerCase(Locale.ROOT);
            String large = String.format(Locale.ROOT, ", %,d %s", 10 * dimension.base(), unit);
            String small = String.format(Locale.ROOT, "%,d %s", dimension.base(), unit);
            for (String operation : List.of("flush", "scrape")) {
                String name = operation + " " + dimension;
                rows.add(Row.costs(operation + large, run.time(name + " 10"), small, run.time(name + " 1"), 10));
            }
            rows.add(Row.costs(
                    "heap" + large,
                    Figure.bytes(Heap.of(dimension, 10)),
                    small,
                    Figure.bytes(Heap.of(dimension, 1)),
                    10));
        }
        return rows;
    }
}

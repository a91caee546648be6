package dev.once.benchmarks.report;

import dev.once.benchmarks.Flushes;
import dev.once.benchmarks.Heap;
import dev.once.benchmarks.StartUp;
import dev.once.benchmarks.http.Load;
import dev.once.benchmarks.http.SampleProcess;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** The rows, in groups that can be run alone. Both sides of a row are measured in its group. */
enum Group {
    CALLS,
    FLUSH,
    HEAP,
    STARTUP,
    HTTP;

    private static final String CACHEABLE = "`@Cacheable`";

    String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    List<Row> measure(Jmh jmh) throws Exception {
        return switch (this) {
            case CALLS -> CallRow.measure(CallRow.ALL, jmh);
            case FLUSH -> flushes(jmh);
            case HEAP ->
                List.of(
                        Row.alone("heap per entry", Figure.bytes(Heap.perEntry(false))),
                        Row.alone("heap per entry, `ttl`", Figure.bytes(Heap.perEntry(true))));
            case STARTUP -> startUp(jmh);
            case HTTP -> http(jmh.quick());
        };
    }

    private static List<Row> flushes(Jmh jmh) throws RunnerException {
        Map<String, String> kinds = new LinkedHashMap<>();
        kinds.put("key", "key");
        kinds.put("variedKey", "key, `varyBy`");
        kinds.put("tag", "tag");
        kinds.put("variedTag", "tag, `varyBy`");
        List<String> works = kinds.keySet().stream()
                .flatMap(kind -> Stream.of(kind + ":" + Flushes.FEW, kind + ":" + Flushes.MANY))
                .toList();
        List<Map<String, Double>> forks = new ArrayList<>();
        while (forks.size() < jmh.forks()) {
            forks.add(jmh.inTurn(Flushes.class, "ONCE", works, new Jmh.Rounds(350, 8, 4), Map.of()));
        }
        List<Row> rows = new ArrayList<>();
        kinds.forEach((kind, text) -> rows.add(Row.costs(
                "flush one " + text + ", 100,000 entries",
                Jmh.time(forks, kind + ":" + Flushes.MANY),
                "1,000 entries",
                Jmh.time(forks, kind + ":" + Flushes.FEW))));
        return rows;
    }

    private static List<Row> startUp(Jmh jmh) throws RunnerException {
        List<Double> once = new ArrayList<>();
        List<Double> peer = new ArrayList<>();
        while (once.size() < Math.min(3, jmh.forks())) {
            once.add(jmh.cold(StartUp.class, "ONCE"));
            peer.add(jmh.cold(StartUp.class, "CACHEABLE"));
        }
        return List.of(
                Row.costs("start-up, 200 of 1,000 beans", new Figure(once, "ms"), CACHEABLE, new Figure(peer, "ms")));
    }

    private static List<Row> http(boolean quick) throws Exception {
        Duration warmUp = Duration.ofSeconds(quick ? 3 : 18);
        int spans = quick ? 3 : 6;
        List<Load> once = load(SampleProcess.Cached.BY_ONCE, warmUp, spans);
        List<Load> peer = load(SampleProcess.Cached.BY_CACHEABLE, warmUp, spans);
        // Nearly all of its time is one query, which the JIT soon has.
        List<Load> off = load(SampleProcess.Cached.NOT, warmUp.dividedBy(3), spans);
        String rate = "sample over HTTP, calls a second";
        String p99 = "sample over HTTP, p99";
        return List.of(
                Row.more(rate, rate(once), "Once off", rate(off)),
                Row.more(rate, rate(once), CACHEABLE, rate(peer)),
                Row.costs(p99, p99(once), "Once off", p99(off)),
                Row.costs(p99, p99(once), CACHEABLE, p99(peer)));
    }

    private static List<Load> load(SampleProcess.Cached cached, Duration warmUp, int spans) throws Exception {
        try (SampleProcess sample = new SampleProcess(cached)) {
            Load.on(sample, warmUp);
            List<Load> loads = new ArrayList<>();
            while (loads.size() < spans) {
                loads.add(Load.on(sample, Duration.ofSeconds(1)));
            }
            return loads;
        }
    }

    private static Figure rate(List<Load> loads) {
        return new Figure(loads.stream().map(Load::callsPerSecond).toList(), "/s");
    }

    private static Figure p99(List<Load> loads) {
        return new Figure(loads.stream().map(Load::p99Millis).toList(), "ms");
    }
}

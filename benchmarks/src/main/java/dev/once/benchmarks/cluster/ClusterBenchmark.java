package dev.once.benchmarks.cluster;

import io.lettuce.core.ScriptOutputType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.util.ListStatistics;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * Each cache has three nodes with one caller each, and a Redis of its own. The caches take turns of one second, so that noise
 * hits all alike. Prints a Markdown table.
 */
public final class ClusterBenchmark {

    private static final int NODES = 3;
    private static final int WARM_UP_TURNS = 15;
    private static final long TURN = TimeUnit.SECONDS.toNanos(1);
    private static final String VALUE_BYTES = """
            local bytes = 0
            for _, key in ipairs(redis.call('KEYS', '*')) do
              if not string.find(key, 'control') then bytes = bytes + redis.call('STRLEN', key) end
            end
            return bytes""";

    private final Contender contender;
    private final LocalRedis redis = new LocalRedis();
    private final List<ConfigurableApplicationContext> nodes;
    private final List<Catalog> catalogs;
    private final long warmBytes;
    private long seed;

    private record Turn(double reads, double seconds, double runs, double redisSeconds) {

        double rate() {
            return reads / seconds;
        }
    }

    private ClusterBenchmark(Contender contender) throws IOException {
        this.contender = contender;
        nodes = Stream.generate(() -> contender.startNode(redis.port))
                .limit(NODES)
                .toList();
        catalogs = nodes.stream().map(node -> node.getBean(Catalog.class)).toList();
        catalogs.forEach(catalog -> Workload.SKUS.forEach(catalog::read));
        warmBytes = valueBytes();
    }

    public static void main(String[] arguments) throws IOException {
        int turns = arguments.length == 0 ? 10 : Integer.parseInt(arguments[0]);
        Set<Contender> contenders =
                arguments.length > 1 ? EnumSet.of(Contender.JETCACHE) : EnumSet.allOf(Contender.class);
        Stream.of(arguments).skip(1).map(Contender::valueOf).forEach(contenders::add);
        List<ClusterBenchmark> sides = new ArrayList<>();
        try {
            for (Contender contender : contenders) {
                sides.add(new ClusterBenchmark(contender));
            }
            // Both first, so that no row is measured while the JIT still compiles.
            Stream.of(Workload.values()).forEach(workload -> takeTurns(sides, workload, WARM_UP_TURNS));
            System.out.println(
                    "| Cache | Keys | Reads a second | Times JetCache's | Reads that ran the body | Redis CPU per 100 reads | Values in Redis, of warm size |");
            System.out.println("|---|---|--:|--:|--:|--:|--:|");
            for (Workload workload : Workload.values()) {
                Map<Contender, List<Turn>> taken = takeTurns(sides, workload, turns);
                sides.forEach(side -> System.out.println(side.row(workload, taken)));
            }
        } finally {
            for (ClusterBenchmark side : sides) {
                side.nodes.forEach(ConfigurableApplicationContext::close);
                side.redis.close();
            }
        }
        // JetCache leaves threads behind that would keep the JVM alive.
        System.exit(0);
    }

    private static Map<Contender, List<Turn>> takeTurns(List<ClusterBenchmark> sides, Workload workload, int turns) {
        Map<Contender, List<Turn>> taken = new EnumMap<>(Contender.class);
        for (int i = 0; i < turns; i++) {
            sides.forEach(side -> taken.computeIfAbsent(side.contender, any -> new ArrayList<>())
                    .add(side.turn(workload)));
        }
        return taken;
    }

    private Turn turn(Workload workload) {
        Catalog.RUNS.reset();
        double cpu = redis.cpuSeconds();
        long start = System.nanoTime();
        List<CompletableFuture<Long>> callers = new ArrayList<>();
        for (Catalog catalog : catalogs) {
            long own = ++seed;
            callers.add(CompletableFuture.supplyAsync(
                    () -> workload.run(catalog, own, start + TURN), task -> new Thread(task).start()));
        }
        double reads = callers.stream().mapToDouble(CompletableFuture::join).sum();
        double seconds = (System.nanoTime() - start) / 1e9;
        // Flushes that are still on their way must not cost the next cache its time.
        LockSupport.parkNanos(TURN / 4);
        return new Turn(reads, seconds, Catalog.RUNS.doubleValue(), redis.cpuSeconds() - cpu);
    }

    private String row(Workload workload, Map<Contender, List<Turn>> taken) {
        List<Turn> own = Objects.requireNonNull(taken.get(contender));
        List<Turn> peer = Objects.requireNonNull(taken.get(Contender.JETCACHE));
        ListStatistics ratios = new ListStatistics(IntStream.range(0, own.size())
                .mapToDouble(i -> own.get(i).rate() / peer.get(i).rate())
                .toArray());
        double reads = own.stream().mapToDouble(Turn::reads).sum();
        return String.format(
                Locale.ROOT,
                "| %s | %s | %,.0f | %.2f ± %.2f | %.2f%% | %.0f µs | %s |",
                contender.title,
                workload.title,
                reads / own.stream().mapToDouble(Turn::seconds).sum(),
                ratios.getMean(),
                ratios.getMeanErrorAt(0.95),
                100 * own.stream().mapToDouble(Turn::runs).sum() / reads,
                1e8 * own.stream().mapToDouble(Turn::redisSeconds).sum() / reads,
                warmBytes == 0 ? "none" : String.format(Locale.ROOT, "%.2f", (double) valueBytes() / warmBytes));
    }

    private long valueBytes() {
        return redis.commands.<Long>eval(VALUE_BYTES, ScriptOutputType.INTEGER);
    }
}

package dev.once.benchmarks.cluster;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.api.sync.RedisCommands;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.springframework.context.ConfigurableApplicationContext;
import redis.embedded.RedisServer;

/** Three nodes in one JVM, each with one caller, and a Redis of their own on loopback. Prints a Markdown table. */
public final class ClusterBenchmark {

    private static final int NODES = 3;
    private static final String VALUE_BYTES = """
            local bytes = 0
            for _, key in ipairs(redis.call('KEYS', '*')) do
              if not string.find(key, 'control') then bytes = bytes + redis.call('STRLEN', key) end
            end
            return bytes""";

    private final RedisCommands<String, String> redis;
    private final int port;
    private final Duration length;
    private long seed;

    private ClusterBenchmark(RedisCommands<String, String> redis, int port, Duration length) {
        this.redis = redis;
        this.port = port;
        this.length = length;
    }

    public static void main(String[] arguments) throws IOException {
        Duration length = Duration.ofSeconds(arguments.length == 0 ? 5 : Long.parseLong(arguments[0]));
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        RedisServer server = RedisServer.newRedisServer()
                .bind("127.0.0.1")
                .port(port)
                .setting("save \"\"")
                .build();
        server.start();
        try (RedisClient client = RedisClient.create(RedisURI.create("127.0.0.1", port))) {
            ClusterBenchmark benchmark = new ClusterBenchmark(client.connect().sync(), port, length);
            System.out.println(
                    "| Cache | Keys | Reads a second | Reads that ran the body | Redis commands per 100 reads | Values in Redis, of warm size |");
            System.out.println("|---|---|--:|--:|--:|--:|");
            (arguments.length > 1
                            ? Stream.of(arguments).skip(1).map(Contender::valueOf)
                            : Stream.of(Contender.values()))
                    .forEach(benchmark::measure);
        } finally {
            server.stop();
        }
        // JetCache leaves threads behind that would keep the JVM alive.
        System.exit(0);
    }

    private void measure(Contender contender) {
        redis.flushall();
        List<ConfigurableApplicationContext> nodes =
                Stream.generate(() -> contender.startNode(port)).limit(NODES).toList();
        try {
            List<Catalog> catalogs =
                    nodes.stream().map(node -> node.getBean(Catalog.class)).toList();
            catalogs.forEach(catalog -> Workload.SKUS.forEach(catalog::read));
            long warmBytes = valueBytes();
            // Both first, so that no row is measured while the JIT still compiles.
            Stream.of(Workload.values()).forEach(workload -> run(catalogs, workload, length));
            for (Workload workload : Workload.values()) {
                System.out.println(
                        "| " + contender.title + " | " + workload.title + " | " + row(catalogs, workload, warmBytes));
            }
        } finally {
            nodes.forEach(ConfigurableApplicationContext::close);
        }
    }

    private String row(List<Catalog> catalogs, Workload workload, long warmBytes) {
        redis.configResetstat();
        Catalog.RUNS.reset();
        long start = System.nanoTime();
        double reads = run(catalogs, workload, length);
        double seconds = (System.nanoTime() - start) / 1e9;
        long commands = commands();
        return String.format(
                Locale.ROOT,
                "%,.0f | %.2f%% | %.1f | %s |",
                reads / seconds,
                100 * Catalog.RUNS.doubleValue() / reads,
                100 * commands / reads,
                warmBytes == 0 ? "none" : String.format(Locale.ROOT, "%.2f", (double) valueBytes() / warmBytes));
    }

    private double run(List<Catalog> catalogs, Workload workload, Duration time) {
        long until = System.nanoTime() + time.toNanos();
        List<CompletableFuture<Long>> callers = new ArrayList<>();
        for (Catalog catalog : catalogs) {
            long own = ++seed;
            callers.add(CompletableFuture.supplyAsync(
                    () -> workload.run(catalog, own, until), task -> new Thread(task).start()));
        }
        return callers.stream().mapToDouble(CompletableFuture::join).sum();
    }

    /** Redis counts a script, and each command inside it. */
    private long commands() {
        String name = "total_commands_processed:";
        return redis.info("stats")
                .lines()
                .filter(line -> line.startsWith(name))
                .mapToLong(line -> Long.parseLong(line.substring(name.length())))
                .sum();
    }

    private long valueBytes() {
        return redis.<Long>eval(VALUE_BYTES, ScriptOutputType.INTEGER);
    }
}

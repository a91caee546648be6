package dev.once.benchmarks.cluster;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;

/** What flushes by key cost one Redis that has 1,000 nodes. Prints a Markdown table. */
public final class FanOutBenchmark {

    private static final int NODES = 1_000;
    private static final int SECONDS = 20;
    private static final int TICK_MILLIS = 2;

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    private final List<SimulatedNode> nodes = new CopyOnWriteArrayList<>();
    private final RandomGenerator random = new SplittableRandom(1);
    private final long start = System.nanoTime();
    private final LocalRedis redis;
    private final AtomicLong flushes = new AtomicLong();

    private FanOutBenchmark(LocalRedis redis) throws IOException {
        this.redis = redis;
        String script = redis.commands.scriptLoad(source("prelude") + source("sync"));
        timer.scheduleWithFixedDelay(this::tick, 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
        for (int i = 0; i < NODES; i++) {
            nodes.add(new SimulatedNode(redis.client, script, timer));
        }
    }

    public static void main(String[] arguments) throws IOException {
        try (LocalRedis redis = new LocalRedis()) {
            FanOutBenchmark benchmark = new FanOutBenchmark(redis);
            try {
                benchmark.flushFor(100, SECONDS);
                System.out.println("Redis " + redis.info("redis_version") + "\n");
                System.out.println(
                        "| Flushes a second | Redis CPU, in cores | Syncs a second | Sent by Redis a second |");
                System.out.println("|--:|--:|--:|--:|");
                Stream.of(arguments.length == 0 ? new String[] {"0", "100", "300", "600"} : arguments)
                        .mapToInt(Integer::parseInt)
                        .forEach(benchmark::measure);
            } finally {
                benchmark.timer.shutdownNow();
            }
        }
    }

    private static String source(String name) throws IOException {
        return new ClassPathResource("dev/once/integration/redis/" + name + ".lua")
                .getContentAsString(StandardCharsets.UTF_8);
    }

    private void tick() {
        long now = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
        nodes.forEach(node -> node.tick(now));
    }

    private void measure(int rate) {
        redis.commands.configResetstat();
        double cpu = redis.cpuSeconds();
        flushFor(rate, SECONDS);
        double cores = (redis.cpuSeconds() - cpu) / SECONDS;
        double bytes = redis.count("total_net_output_bytes") / SECONDS;
        double syncs = Double.parseDouble(
                        redis.commands.info("commandstats").replaceAll("(?s).*cmdstat_evalsha:calls=(\\d+).*", "$1"))
                / SECONDS;
        requireAllRead();
        System.out.printf(Locale.ROOT, "| %,d | %.2f | %,.0f | %.2f MB |%n", rate, cores, syncs, bytes / 1e6);
    }

    private void flushFor(int rate, int seconds) {
        long began = System.nanoTime();
        long made = 0;
        for (double passed = 0; passed < seconds; passed = (System.nanoTime() - began) / 1e9) {
            for (; made < rate * passed; made++) {
                flushes.incrementAndGet();
                timer.execute(() -> nodes.get(random.nextInt(NODES))
                        .flush(random.nextInt(SimulatedNode.METHODS), random.nextLong()));
            }
            LockSupport.parkNanos(1_000_000);
        }
    }

    /** A figure counts only if each node has read each flush, and exactly once. */
    private void requireAllRead() {
        for (int tries = 0; !nodes.stream().allMatch(node -> node.entries.get() == flushes.get()); tries++) {
            if (tries == 300) {
                throw new IllegalStateException("Some nodes have not read every flush");
            }
            LockSupport.parkNanos(100_000_000);
        }
    }
}

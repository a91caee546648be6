package dev.once.benchmarks.http;

import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.LongStream;
import org.openjdk.jmh.util.ListStatistics;

/** What four clients saw in one span of time. Each asks as soon as it has its last answer, and 1% of its calls are writes. */
public record Load(double callsPerSecond, double p99Millis) {
    private static final int CLIENTS = 4;
    private static final int CALLS_PER_WRITE = 100;
    private static final List<String> SKUS = List.of("A-100", "A-200", "B-100", "B-200");

    public static Load on(SampleProcess sample, Duration span) throws InterruptedException, ExecutionException {
        ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
        try {
            long began = System.nanoTime();
            Callable<long[]> client = () -> callUntil(sample, began + span.toNanos());
            ListStatistics nanos = new ListStatistics();
            List<Future<long[]>> ended = clients.invokeAll(Collections.nCopies(CLIENTS, client));
            double seconds = (System.nanoTime() - began) / 1e9;
            for (Future<long[]> each : ended) {
                LongStream.of(each.get()).forEach(nanos::addValue);
            }
            return new Load(nanos.getN() / seconds, nanos.getPercentile(99) / 1e6);
        } finally {
            clients.shutdownNow();
        }
    }

    private static long[] callUntil(SampleProcess sample, long end) throws IOException {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        LongStream.Builder nanos = LongStream.builder();
        for (int call = random.nextInt(CALLS_PER_WRITE); System.nanoTime() - end < 0; call++) {
            String sku = SKUS.get(random.nextInt(SKUS.size()));
            long began = System.nanoTime();
            if (call % CALLS_PER_WRITE == 0) {
                sample.setPrice(sku, random.nextInt(1, 1_000));
            } else {
                sample.quote(sku);
            }
            nanos.add(System.nanoTime() - began);
        }
        return nanos.build().toArray();
    }
}

package dev.once.benchmarks.cluster;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** How the keys of reads and writes are drawn. */
enum Workload {
    UNIFORM("uniform", 0),
    ZIPF("Zipf", 1);

    static final int KEYS = 10_000;
    static final List<String> SKUS =
            IntStream.range(0, KEYS).mapToObj(i -> "sku-" + i).toList();

    private static final int READS_PER_WRITE = 100;

    final String title;
    private final double exponent;

    Workload(String title, double exponent) {
        this.title = title;
        this.exponent = exponent;
    }

    /** Reads and writes until a {@link System#nanoTime()}, and returns the number of reads. */
    long run(Catalog catalog, long seed, long until) {
        double[] cumulative = IntStream.rangeClosed(1, KEYS)
                .mapToDouble(rank -> Math.pow(rank, -exponent))
                .toArray();
        Arrays.parallelPrefix(cumulative, Double::sum);
        RandomGenerator random = new SplittableRandom(seed);
        long reads = 0;
        while (System.nanoTime() < until) {
            for (int i = 0; i < READS_PER_WRITE; i++) {
                String sku = draw(cumulative, random);
                if (!catalog.read(sku).startsWith(sku + "x")) {
                    throw new IllegalStateException("A read gave the result of another key");
                }
            }
            catalog.write(draw(cumulative, random));
            reads += READS_PER_WRITE;
        }
        return reads;
    }

    private static String draw(double[] cumulative, RandomGenerator random) {
        int found = Arrays.binarySearch(cumulative, random.nextDouble(cumulative[KEYS - 1]));
        return SKUS.get(found < 0 ? -found - 1 : found);
    }
}

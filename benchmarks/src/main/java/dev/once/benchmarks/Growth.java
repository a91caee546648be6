package dev.once.benchmarks;

import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** A flush of everything and a Prometheus scrape, at one size and at ten times that. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class Growth {

    @Param
    public Dimension dimension;

    @Param({"1", "10"})
    public int factor;

    private Population population;

    @Setup
    public void start() throws IOException {
        population = new Population(dimension, factor);
        population.fill();
    }

    @Benchmark
    public long flush(Refill refill) {
        return population.flush();
    }

    @Benchmark
    public String scrape() {
        return population.scrape();
    }

    @TearDown
    public void close() throws IOException {
        population.close();
    }

    /** Puts the entries back before each flush, outside the measured time. */
    @State(Scope.Benchmark)
    public static class Refill {

        @Setup(Level.Invocation)
        public void fill(Growth growth) {
            growth.population.fill();
        }
    }
}

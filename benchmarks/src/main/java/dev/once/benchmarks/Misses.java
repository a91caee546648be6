package dev.once.benchmarks;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Calls with a key never seen before, into a full store of 10,000: each runs the body, stores, and evicts. */
@State(Scope.Thread)
public class Misses {

    private long next;

    @Benchmark
    public String once(Contender.WithOnce once) {
        return once.quotes.numbered(next++);
    }

    @Benchmark
    public String cacheable(Contender.WithCacheable peer) {
        return peer.quotes.numbered(next++);
    }

    @Benchmark
    public String cacheableSync(Contender.WithCacheable peer) {
        return peer.quotes.sharedNumbered(next++);
    }
}

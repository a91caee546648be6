package dev.once.benchmarks;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Threads;

/** Calls that a store answers, through a proxy. */
public class Hits {

    @Benchmark
    public String onceNone(Contender.WithOnce once) {
        return once.quotes.none();
    }

    @Benchmark
    public String cacheableNone(Contender.WithCacheable peer) {
        return peer.quotes.none();
    }

    @Benchmark
    public String proxyNone(EmptyProxy peer) {
        return peer.quotes.none();
    }

    @Benchmark
    public String onceOne(Contender.WithOnce once, HotKeys keys) {
        return once.quotes.one(keys.sku());
    }

    @Benchmark
    public String cacheableOne(Contender.WithCacheable peer, HotKeys keys) {
        return peer.quotes.one(keys.sku());
    }

    @Benchmark
    public String jetCacheOne(Contender.WithJetCache peer, HotKeys keys) {
        return peer.quotes.one(keys.sku());
    }

    @Benchmark
    public String proxyOne(EmptyProxy peer, HotKeys keys) {
        return peer.quotes.one(keys.sku());
    }

    @Benchmark
    public String onceThree(Contender.WithOnce once, HotKeys keys) {
        return once.quotes.three(keys.sku(), 12, "EUR");
    }

    @Benchmark
    public String cacheableThree(Contender.WithCacheable peer, HotKeys keys) {
        return peer.quotes.three(keys.sku(), 12, "EUR");
    }

    @Benchmark
    public String onceKeyed(Contender.WithOnce once, HotKeys keys) {
        return once.quotes.keyed(keys.order());
    }

    @Benchmark
    public String cacheableKeyed(Contender.WithCacheable peer, HotKeys keys) {
        return peer.quotes.keyed(keys.order());
    }

    @Benchmark
    @Threads(2)
    public String onceContended(FilledOnce once) {
        return once.quotes.one("SKU-0");
    }

    @Benchmark
    @Threads(2)
    public String cacheableContended(FilledCacheable peer) {
        return peer.quotes.shared("SKU-0");
    }

    /** All hot keys are stored first, since a store with one entry is a cheaper special case. */
    public static class FilledOnce extends Contender.WithOnce {
        public FilledOnce() {
            HotKeys.each(quotes::one);
        }
    }

    /** As {@link FilledOnce}. */
    public static class FilledCacheable extends Contender.WithCacheable {
        public FilledCacheable() {
            HotKeys.each(quotes::shared);
        }
    }
}

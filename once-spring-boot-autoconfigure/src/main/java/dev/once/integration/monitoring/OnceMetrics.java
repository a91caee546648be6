package dev.once.integration.monitoring;

import dev.once.core.control.Cluster;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.MethodStats;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToDoubleFunction;

/** The meters. They read the counters that the core keeps anyway, so a hit pays nothing for them. */
public final class OnceMetrics implements MeterBinder, AutoCloseable {

    private final DefaultOnceCache cache;
    private final boolean cacheMeters;
    private final long maxMemory;
    private final List<Runnable> watches = new CopyOnWriteArrayList<>();

    /**
     * With {@code cacheMeters}, each method also has Micrometer's standard {@code cache.*} meters.
     *
     * @param maxMemory the memory budget in bytes, or {@link Long#MAX_VALUE} for none
     */
    public OnceMetrics(DefaultOnceCache cache, boolean cacheMeters, long maxMemory) {
        this.cache = cache;
        this.cacheMeters = cacheMeters;
        this.maxMemory = maxMemory;
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        Set<MethodGroup> bound = ConcurrentHashMap.newKeySet();
        watches.add(cache.catalog().watch(method -> {
            if (bound.add(method)) {
                bind(method, registry);
            }
        }));
        Gauge.builder(
                        "once.memory.max",
                        () -> maxMemory == Long.MAX_VALUE ? Double.POSITIVE_INFINITY : (double) maxMemory)
                .description("The budget for the sum of once.memory")
                .baseUnit(BaseUnits.BYTES)
                .register(registry);
        FunctionCounter.builder("once.cluster.failures", cache, c -> status(c, Cluster.Status::failures))
                .description("Redis operations that failed or timed out")
                .register(registry);
        TimeGauge.builder(
                        "once.cluster.sync.age",
                        cache,
                        TimeUnit.MILLISECONDS,
                        c -> status(c, status -> status.syncAge().toMillis()))
                .description("Time since this node last read the cluster's state; zero while the cluster is off")
                .register(registry);
    }

    private static double status(DefaultOnceCache cache, ToDoubleFunction<Cluster.Status> figure) {
        Cluster cluster = cache.cluster();
        return cluster == null ? 0 : figure.applyAsDouble(cluster.status());
    }

    private void bind(MethodGroup method, MeterRegistry registry) {
        Tags tags = Tags.of("bean", method.bean(), "method", method.name());
        MethodStats stats = method.stats();
        Map.of("hit", stats.hits, "miss", stats.misses, "stale", stats.stale, "bypass", stats.bypassed)
                .forEach((result, count) -> FunctionCounter.builder("once.gets", count, LongAdder::doubleValue)
                        .description("Calls of a memoized method")
                        .tags(tags.and("result", result))
                        .register(registry));
        Map.of(
                        "size",
                        stats.evicted,
                        "memory",
                        stats.evictedForMemory,
                        "expired",
                        stats.expired,
                        "flushed",
                        stats.flushed)
                .forEach((cause, count) -> FunctionCounter.builder("once.evictions", count, LongAdder::doubleValue)
                        .description("Entries removed")
                        .tags(tags.and("cause", cause))
                        .register(registry));
        stats.verifications
                .byResult()
                .forEach((result, count) -> FunctionCounter.builder("once.verifications", count, LongAdder::doubleValue)
                        .description("Hits that were compared with a fresh run")
                        .tags(tags.and("result", result))
                        .register(registry));
        Map.of("success", stats.successTimes, "failure", stats.failureTimes)
                .forEach((result, times) -> times.subscribe(
                        Timer.builder("once.loads")
                                .description("Runs of a memoized method's body")
                                .tags(tags.and("result", result))
                                .register(registry),
                        (timer, nanos) -> timer.record(nanos, TimeUnit.NANOSECONDS)));
        Gauge.builder("once.size", method, each -> (double) each.size())
                .description("Entries held, outside requests and transactions")
                .tags(tags)
                .register(registry);
        Gauge.builder("once.size.max", method, OnceMetrics::capacity)
                .description("The most entries that once.size can reach")
                .tags(tags)
                .register(registry);
        Gauge.builder("once.memory", method, each -> (double) each.bytes())
                .description("The estimated heap that results hold, outside the scopes REQUEST and TRANSACTION")
                .baseUnit(BaseUnits.BYTES)
                .tags(tags)
                .register(registry);
        Gauge.builder("once.enabled", method, each -> each.methodSwitch().isOn() ? 1 : 0)
                .description("1 while the method is memoized, 0 while it is disabled")
                .tags(tags)
                .register(registry);
        if (cacheMeters) {
            new StandardCacheMeters(method).bindTo(registry);
        }
    }

    /** Each overload and instance has a limit of its own, and the size is summed over them too. */
    private static double capacity(MethodGroup method) {
        double sum = method.overloads().stream()
                .mapToDouble(overload -> (double) overload.policy().maxSize()
                        * Math.max(1, overload.stores().all().size()))
                .sum();
        return Math.max(sum, (double) method.policy().maxSize());
    }

    @Override
    public void close() {
        watches.forEach(Runnable::run);
    }
}

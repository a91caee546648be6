package dev.once.integration.monitoring;

import dev.once.core.store.MethodGroup;
import dev.once.core.store.MethodStats;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;

/** One method as Micrometer's {@code cache.*} meters. It has Boot's tag keys, since Prometheus wants one set per name. */
final class StandardCacheMeters extends CacheMeterBinder<MethodGroup> {

    private final MethodStats stats;

    StandardCacheMeters(MethodGroup method) {
        super(method, method.toString(), Tags.of("name", method.toString(), "cache.manager", "once"));
        this.stats = method.stats();
    }

    @Override
    protected Long size() {
        MethodGroup method = getCache();
        return method == null ? 0 : method.size();
    }

    @Override
    protected long hitCount() {
        return stats.hits.sum();
    }

    @Override
    protected Long missCount() {
        return stats.misses.sum() + stats.stale.sum();
    }

    /** As with Caffeine, expiry counts and a flush does not. */
    @Override
    protected Long evictionCount() {
        return stats.evicted.sum() + stats.evictedForMemory.sum() + stats.expired.sum();
    }

    @Override
    protected long putCount() {
        return stats.successes.sum();
    }

    @Override
    protected void bindImplementationSpecificMetrics(MeterRegistry registry) {
        // Those are the once.* meters.
    }
}

package dev.once.core.flush;

import dev.once.core.store.FlushLog;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.ResultStore;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Flushes that are applied together. A batch clears store after store, and meanwhile a run in a cleared store could copy
 * an old value from one that is not cleared yet. So a run that begins during the batch, within its reach, stores nothing.
 */
public final class FlushBatch implements FlushLog.Active {

    /** How many batches have begun in this JVM. */
    static final AtomicLong COUNT = new AtomicLong();

    private final List<Flush> flushes;
    private final Map<MethodGroup, List<Flush>> byMethod = new LinkedHashMap<>();
    private volatile boolean underWay = true;

    public FlushBatch(List<Flush> flushes) {
        this.flushes = flushes;
        for (Flush flush : flushes) {
            flush.methods()
                    .forEach(method -> byMethod.computeIfAbsent(method, any -> new ArrayList<>())
                            .add(flush));
        }
    }

    /** Clears, and tells how many entries went. The cluster hears first, so no later run fetches an old value from Redis. */
    public long apply(Consumer<ClusterCommand> cluster) {
        return apply(() -> flushes.stream()
                .flatMap(flush -> Stream.ofNullable(flush.change()))
                .distinct()
                .forEach(cluster));
    }

    public long apply(Runnable first) {
        long number = COUNT.incrementAndGet();
        byMethod.keySet().forEach(method -> method.flushes().began(this, number));
        try {
            first.run();
            long count = 0;
            for (Map.Entry<MethodGroup, List<Flush>> each : byMethod.entrySet()) {
                count += each.getValue().stream()
                        .mapToLong(flush -> flush.clear(each.getKey()))
                        .sum();
            }
            return count;
        } finally {
            byMethod.keySet().forEach(method -> method.flushes().ended(this));
            underWay = false;
        }
    }

    @Override
    public boolean covers(MethodGroup method, ResultStore store, Object key) {
        return byMethod.getOrDefault(method, List.of()).stream().anyMatch(flush -> flush.covers(method, store, key));
    }

    @Override
    public boolean isUnderWay() {
        return underWay;
    }
}

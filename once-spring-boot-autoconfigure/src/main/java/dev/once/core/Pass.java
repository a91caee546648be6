package dev.once.core;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Flushes that are applied together. A pass clears store after store, and meanwhile a run in a cleared store could copy
 * an old value from one that is not cleared yet. So a run that begins during the pass, within its reach, stores nothing.
 */
final class Pass {

    /** How many passes have begun in this JVM. */
    static final AtomicLong COUNT = new AtomicLong();

    private final List<Flush> flushes;
    private final Map<MemoMethod, List<Flush>> byMethod = new LinkedHashMap<>();
    private volatile boolean underWay = true;

    Pass(List<Flush> flushes) {
        this.flushes = flushes;
        for (Flush flush : flushes) {
            flush.methods()
                    .forEach(method -> byMethod.computeIfAbsent(method, any -> new ArrayList<>())
                            .add(flush));
        }
    }

    /** Clears, and tells how many entries went. The cluster hears first, so no later run fetches an old value from Redis. */
    long apply(Consumer<Change> cluster) {
        return apply(() -> flushes.stream()
                .flatMap(flush -> Stream.ofNullable(flush.change()))
                .distinct()
                .forEach(cluster));
    }

    long apply(Runnable first) {
        long number = COUNT.incrementAndGet();
        byMethod.keySet().forEach(method -> method.passBegan(this, number));
        try {
            first.run();
            long count = 0;
            for (Map.Entry<MemoMethod, List<Flush>> each : byMethod.entrySet()) {
                count += each.getValue().stream()
                        .mapToLong(flush -> flush.clear(each.getKey()))
                        .sum();
            }
            return count;
        } finally {
            byMethod.keySet().forEach(method -> method.passEnded(this));
            underWay = false;
        }
    }

    boolean covers(Store store, Object key) {
        return byMethod.getOrDefault(store.site().method(), List.of()).stream()
                .anyMatch(flush -> flush.covers(store, key));
    }

    boolean isUnderWay() {
        return underWay;
    }
}

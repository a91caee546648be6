package dev.once.core;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One pass that removes results. It clears store after store, and meanwhile a run in a cleared store could copy an old
 * value from one that is not cleared yet. So a run that begins under the pass, within its reach, stores nothing.
 */
final class Flush {

    private final List<MemoMethod> methods;
    private final @Nullable Object instance;
    private final @Nullable Map<Site, Set<Object>> keys;
    private volatile boolean underWay = true;

    /**
     * Describes a pass.
     *
     * @param instance the one owner to reach, or {@code null} for all
     * @param keys the frozen keys to reach in each site, or {@code null} for all
     */
    Flush(List<MemoMethod> methods, @Nullable Object instance, @Nullable Map<Site, Set<Object>> keys) {
        this.methods = methods;
        this.instance = instance;
        this.keys = keys;
    }

    /** Runs {@code first} and then clears, both under the pass, and tells how many entries went. */
    long apply(Runnable first) {
        methods.forEach(method -> method.flushesUnderWay().add(this));
        try {
            first.run();
            return methods.stream().mapToLong(this::clear).sum();
        } finally {
            methods.forEach(method -> method.flushesUnderWay().remove(this));
            underWay = false;
        }
    }

    private long clear(MemoMethod method) {
        long count = 0;
        for (Site site : method.sites()) {
            Set<Object> only = keys == null ? null : keys.getOrDefault(site, Set.of());
            List<Store> stores = instance == null
                    ? site.owners().all()
                    : Stream.ofNullable(site.owners().find(instance)).toList();
            for (Store store : stores) {
                count += store.flush(only);
            }
        }
        method.figures().flushed.add(count);
        return count;
    }

    boolean covers(Store store, Object key) {
        Site site = store.site();
        return (instance == null || site.owners().find(instance) == store.root())
                && (keys == null || keys.getOrDefault(site, Set.of()).contains(Keys.base(key)));
    }

    boolean isUnderWay() {
        return underWay;
    }
}

package dev.once.core;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Results to remove. {@link Flusher} makes and applies these. */
public final class Flush {

    private final List<MemoMethod> methods;
    private final @Nullable Object instance;
    private final Map<Site, Selection> keys;
    private final @Nullable Change change;

    /**
     * Describes a flush.
     *
     * @param instance the one owner to reach, or {@code null} for all
     * @param keys the keys to reach in each site; a site that is not listed is reached whole
     * @param change what other nodes are to hear, if anything
     */
    Flush(List<MemoMethod> methods, @Nullable Object instance, Map<Site, Selection> keys, @Nullable Change change) {
        this.methods = methods;
        this.instance = instance;
        this.keys = keys;
        this.change = change;
    }

    List<MemoMethod> methods() {
        return methods;
    }

    @Nullable
    Change change() {
        return change;
    }

    /** The part that a transaction repeats when it ends, or {@code null} if there is none. */
    @Nullable
    Flush transactionalPart() {
        List<MemoMethod> readers =
                methods.stream().filter(MemoMethod::isTransactional).toList();
        // Other nodes may have transactional methods under a tag, whatever this one has.
        boolean open = change != null && (methods.isEmpty() || change.kind() == Change.Kind.TAG);
        return readers.isEmpty() && !open ? null : new Flush(readers, instance, keys, change);
    }

    long clear(MemoMethod method) {
        long count = 0;
        for (Site site : method.sites()) {
            Selection only = keys.get(site);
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
        Selection only = keys.get(site);
        return (instance == null || site.owners().find(instance) == store.root()) && (only == null || only.covers(key));
    }
}

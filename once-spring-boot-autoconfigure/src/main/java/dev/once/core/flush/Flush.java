package dev.once.core.flush;

import dev.once.core.control.Flusher;
import dev.once.core.key.KeySelection;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.ResultStore;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Results to remove. {@link Flusher} makes and applies these. */
public final class Flush {

    private final List<MethodGroup> methods;
    private final @Nullable Object instance;
    private final Map<MemoizedOverload, KeySelection> keys;
    private final @Nullable ClusterCommand change;

    /**
     * Describes a flush.
     *
     * @param instance the one owner to reach, or {@code null} for all
     * @param keys the keys to reach in each overload; a overload that is not listed is reached whole
     * @param change what other nodes are to hear, if anything
     */
    public Flush(
            List<MethodGroup> methods,
            @Nullable Object instance,
            Map<MemoizedOverload, KeySelection> keys,
            @Nullable ClusterCommand change) {
        this.methods = methods;
        this.instance = instance;
        this.keys = keys;
        this.change = change;
    }

    List<MethodGroup> methods() {
        return methods;
    }

    @Nullable
    ClusterCommand change() {
        return change;
    }

    /** The part that a transaction repeats when it ends, or {@code null} if there is none. */
    public @Nullable Flush transactionalPart() {
        List<MethodGroup> readers =
                methods.stream().filter(MethodGroup::isTransactional).toList();
        // Other nodes may have transactional methods under a tag, whatever this one has.
        boolean open = change != null && (methods.isEmpty() || change.kind() == ClusterCommand.Kind.TAG);
        return readers.isEmpty() && !open ? null : new Flush(readers, instance, keys, change);
    }

    long clear(MethodGroup method) {
        long count = 0;
        for (MemoizedOverload overload : method.overloads()) {
            KeySelection only = keys.get(overload);
            List<ResultStore> stores = instance == null
                    ? overload.stores().all()
                    : Stream.ofNullable(overload.stores().find(instance)).toList();
            for (ResultStore store : stores) {
                count += store.flush(only);
            }
        }
        method.stats().flushed.add(count);
        return count;
    }

    boolean covers(MethodGroup method, ResultStore store, Object key) {
        return method.overloads().stream()
                .filter(overload -> overload.policy().equals(store.policy()))
                .anyMatch(overload -> {
                    KeySelection only = keys.get(overload);
                    return (instance == null || overload.stores().find(instance) == store.root())
                            && (only == null || only.covers(key));
                });
    }
}

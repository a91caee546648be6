package dev.once.core.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The child stores of one request or transaction. */
public final class ScopedStores {

    private final Map<ResultStore, ResultStore> byParent = new ConcurrentHashMap<>(4);
    private boolean closed;

    public @Nullable ResultStore find(ResultStore parent) {
        return byParent.get(parent);
    }

    /** The child of a store, or {@code null} once the scope has ended. */
    public @Nullable ResultStore childOf(ResultStore parent) {
        ResultStore child = find(parent);
        if (child != null) {
            return child;
        }
        synchronized (this) {
            return closed ? null : byParent.computeIfAbsent(parent, ResultStore::newChild);
        }
    }

    public void clear() {
        byParent.values().forEach(ResultStore::flushAll);
    }

    /** Ends the scope and drops its results. */
    public void close() {
        close(false);
    }

    /** Ends the scope. With {@code keep}, its results move to the parents, and those that did are returned. */
    public synchronized List<Entry> close(boolean keep) {
        closed = true;
        List<Entry> moved = new ArrayList<>();
        byParent.forEach((parent, child) -> moved.addAll(parent.close(child, keep)));
        byParent.clear();
        return moved;
    }
}

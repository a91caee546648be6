package dev.once.core.store;

import dev.once.core.key.KeySelection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The results and the runs in flight of one method of one instance. A request or a transaction keeps its own in a child
 * store, which every flush of the parent reaches.
 *
 * <p>A hit takes no lock. Claiming, finishing and flushing hold this monitor briefly, and never while a body runs. That
 * is how a flush wins: it drops the runs in flight, and only a run that is still listed may store. A parent is locked
 * before its child.
 */
public final class ResultStore {

    private final StoreSettings settings;
    private final MethodSwitch methodSwitch;
    private final LongAdder hits;
    private final EntryTable table;
    private final @Nullable ResultStore parent;

    private @Nullable Map<Object, Claim> runs;
    private @Nullable Set<ResultStore> children;
    private boolean closed;
    private boolean unshareable;

    ResultStore(StoreSettings settings, @Nullable ResultStore parent) {
        this.settings = settings;
        this.methodSwitch = settings.methodSwitch();
        this.hits = settings.stats().hits;
        this.table = new EntryTable(settings);
        this.parent = parent;
    }

    /** The hit path: a fresh entry, counted as a hit, or {@code null} if the call must take the long way. */
    public @Nullable Entry hit(@Nullable Object key) {
        if (key == null || !methodSwitch.allowsQuickHits()) {
            return null;
        }
        Entry entry = table.get(key);
        if (entry == null || !entry.isFresh()) {
            return null;
        }
        hits.increment();
        return entry;
    }

    public @Nullable Entry peek(Object key) {
        return table.get(key);
    }

    public ResultStore root() {
        return parent == null ? this : parent.root();
    }

    /**
     * Lets one more caller wait for a key.
     *
     * @return the run to join, or else the candidate, now listed; {@code null} if an entry answers
     */
    public synchronized @Nullable Claim claim(Claim candidate) {
        Entry entry = table.get(candidate.key());
        if (entry != null && entry.age().answers()) {
            return null;
        }
        Claim running = join(candidate.key());
        return running != null ? running : list(candidate);
    }

    /** Lists a background run, unless its entry is gone or another run is under way. */
    public synchronized boolean claimRefresh(Claim candidate, Entry entry) {
        if (table.get(entry.key()) != entry || joinable(entry.key()) != null) {
            return false;
        }
        list(candidate);
        return true;
    }

    public synchronized @Nullable Claim join(Object key) {
        Claim running = joinable(key);
        if (running != null) {
            running.addCallers(1);
        }
        return running;
    }

    private @Nullable Claim joinable(Object key) {
        Claim running = runs == null ? null : runs.get(key);
        return running != null && running.isJoinable() ? running : null;
    }

    private Claim list(Claim run) {
        if (runs == null) {
            runs = new HashMap<>(4);
        }
        run.listed();
        runs.put(run.key(), run);
        return run;
    }

    /** Keeps this child's entries from ever moving to its parent. */
    public synchronized void neverShare() {
        unshareable = true;
    }

    /** Takes a caller off a run, and tells whether it was the last. The run is then dropped. */
    public synchronized boolean leave(Claim run) {
        if (run.addCallers(-1) > 0) {
            return false;
        }
        drop(run);
        return true;
    }

    /** Stops a run from being joined and from storing, and tells whether it was still listed. */
    public synchronized boolean drop(Claim run) {
        return runs != null && runs.remove(run.key(), run);
    }

    /** Ends a run with an entry, or with none in place of the old one, and tells whether the store took that. */
    public synchronized boolean finish(Claim run, @Nullable Entry entry) {
        if (!drop(run) || !run.mayStore() || closed || !methodSwitch.isEnabled()) {
            return false;
        }
        if (entry == null) {
            table.remove(run.key());
        } else {
            table.put(entry);
        }
        return true;
    }

    public synchronized void discard(Entry entry) {
        if (table.get(entry.key()) == entry) {
            table.remove(entry.key());
        }
    }

    /** Drops the entries and runs of these keys, or of all keys, and tells how many of this store's entries went. */
    public synchronized long flush(@Nullable KeySelection keys) {
        if (children != null) {
            children.forEach(child -> child.flush(keys));
        }
        if (keys == null) {
            runs = null;
            return table.clear();
        }
        if (runs != null) {
            runs.keySet().removeIf(keys::covers);
        }
        Stream<Object> stored = keys.exactKeys()
                .filter(exact -> settings.policy().varyBy().isEmpty())
                .map(Set::stream)
                .orElseGet(() -> table.entries().stream().map(Entry::key).filter(keys::covers));
        long before = table.size();
        stored.forEach(table::remove);
        return before - table.size();
    }

    synchronized long size() {
        return table.size();
    }

    synchronized ResultStore newChild() {
        if (children == null) {
            // Weakly, so a scope that is never closed cannot leak.
            children = Collections.newSetFromMap(new WeakHashMap<>());
        }
        ResultStore child = new ResultStore(settings, this);
        children.add(child);
        return child;
    }

    /** Ends a child. With {@code keep}, its entries move here where none is alive, and those are returned. */
    synchronized List<Entry> close(ResultStore child, boolean keep) {
        List<Entry> moved = new ArrayList<>();
        synchronized (child) {
            List<Entry> offered = keep && !child.unshareable && !closed && methodSwitch.isEnabled()
                    ? child.table.entries()
                    : List.of();
            for (Entry entry : offered) {
                Entry present = table.get(entry.key());
                if (!entry.isExpired() && (present == null || present.isExpired())) {
                    table.put(entry);
                    moved.add(entry);
                }
            }
            child.flush(null);
            child.closed = true;
        }
        if (children != null) {
            children.remove(child);
        }
        return moved;
    }

    public Policy policy() {
        return settings.policy();
    }
}

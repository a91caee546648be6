package dev.once.core.store;

import dev.once.core.key.KeyDigest;
import dev.once.core.key.Keys;
import dev.once.core.label.Label;
import dev.once.core.label.LabelPath;
import dev.once.core.label.ResultInputs;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The results and the runs in flight of one method of one instance. A request or a transaction keeps its own in a child
 * store, which every flush of the parent reaches.
 *
 * <p>A hit takes no lock. Claiming, storing and flushing hold this monitor briefly, and never while a body runs. A flush is
 * logged before it comes here, and a result reads that log under this lock. So a flush either removes a result or keeps it
 * out. A parent is locked before its child, and the {@link MemoryBudget} before either.
 */
public final class ResultStore implements EntryLabels.Holder, MemoryHolder {
    private final StoreSettings settings;
    private final MethodSwitch methodSwitch;
    private final LongAdder hits;
    private final EntryTable table;
    private final long owner;
    private final @Nullable ResultStore parent;
    private @Nullable Map<Object, Claim> runs;
    private @Nullable Set<ResultStore> children;
    private @Nullable WeakReference<EntryLabels.Holder> self;
    private boolean closed;
    private boolean hasVariedKeys;

    /** Whether each entry is in the index under its own key, for flushes that a look-up cannot serve. */
    private boolean labelsKeys;

    private volatile boolean unshareable;

    ResultStore(StoreSettings settings, long owner, @Nullable ResultStore parent) {
        this.settings = settings;
        this.methodSwitch = settings.methodSwitch();
        this.hits = settings.stats().hits;
        this.table = new EntryTable(settings);
        this.owner = owner;
        this.parent = parent;
    }

    /** The hit path: a fresh entry, counted as a hit, or {@code null} if the call must take the long way. */
    public @Nullable Entry hit(Object key, TransactionCheck transaction) {
        if (!methodSwitch.allowsQuickHits() && (!methodSwitch.isEnabled() || transaction.mayBeActive())) {
            return null;
        }
        Entry entry = table.get(key);
        if (entry == null
                || !entry.isFresh()
                || (entry.labels != null
                        && MethodSwitch.isAnyTransactionFlushing()
                        && transaction.mayBeActive()
                        && !entry.inputs().isEmpty())) {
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

    /** The label of the call with this frozen key. */
    public Label labelOf(Object key) {
        return new Label(settings.labels(), LabelPath.ofKey(owner, KeyDigest.of(key)));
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

    /** Lists a run that replaces an entry, unless that is gone or another run is under way. */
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
        Claim former = runs.put(run.key(), run);
        if (former != null) {
            former.displaced();
        }
        return run;
    }

    /** Takes a caller off a run, and tells whether it was the last. The run is then dropped. */
    public synchronized boolean leave(Claim run) {
        if (run.addCallers(-1) > 0) {
            return false;
        }
        drop(run);
        return true;
    }

    /** Stops a run from being joined. */
    public synchronized void drop(Claim run) {
        if (runs != null) {
            runs.remove(run.key(), run);
        }
    }

    /** Stores an entry if it is still valid now that flushes can find it, and tells whether it did. */
    public boolean put(Entry entry, BooleanSupplier valid) {
        MemoryAccount memory = settings.memory();
        if (memory.exceedsBudget(entry)) {
            memory.warnOfExcess(entry);
            discardOlder(entry.key());
            return false;
        }
        long growth;
        synchronized (this) {
            if (!admit(entry, valid)) {
                return false;
            }
            growth = table.put(entry);
        }
        memory.grew(growth);
        return true;
    }

    /** A result that is too large still ends the one that it was to replace, or a refresh would leave that for ever. */
    private void discardOlder(Object key) {
        for (ResultStore store = this; store != null; store = store.parent) {
            Entry older = store.peek(key);
            if (older != null) {
                store.discard(older);
            }
        }
    }

    /** Enters an entry in the index of labels, if it may be stored. */
    private boolean admit(Entry entry, BooleanSupplier valid) {
        if (closed || !methodSwitch.isEnabled()) {
            return false;
        }
        if (!hasVariedKeys && Keys.isVaried(entry.key())) {
            hasVariedKeys = true;
            if (settings.keyTypes().isTracked()) {
                labelKeys();
            }
        }
        index(entry);
        if (!valid.getAsBoolean()) {
            entry.removed();
            return false;
        }
        return true;
    }

    private void index(Entry entry) {
        if (labelsKeys && entry.labels == null) {
            entry.labels = new EntryLabels(entry, ResultInputs.NONE);
        }
        EntryLabels labels = entry.labels;
        if (labels != null) {
            self = self != null ? self : new WeakReference<>(this);
            table.expectLabels();
            labels.register(self);
            if (labelsKeys) {
                labels.addKey(() -> labelOf(entry.key()));
            }
        }
    }

    private void labelKeys() {
        if (!labelsKeys) {
            labelsKeys = true;
            table.entries().forEach(this::index);
        }
    }

    /** Removes an entry unless another has replaced it, and tells whether it did. No flush follows from that. */
    public synchronized boolean discard(Entry entry) {
        return table.remove(entry);
    }

    /** Removes the entries that no call will ask for again. */
    public synchronized void discardKeys(Predicate<Object> outdated) {
        table.entries().stream().filter(entry -> outdated.test(entry.key())).forEach(this::discard);
    }

    @Override
    public boolean flush(Object found) {
        Entry entry = (Entry) found;
        boolean counted = discard(entry) && parent == null && entry.age() != Entry.Age.DEAD;
        if (counted) {
            settings.stats().flushed.increment();
        }
        return counted;
    }

    /** Drops all entries and runs, and tells how many of this store's entries went. */
    public synchronized long flushAll() {
        if (children != null) {
            children.forEach(ResultStore::flushAll);
        }
        if (runs != null) {
            runs.values().forEach(Claim::displaced);
            runs = null;
        }
        long count = table.clear();
        if (parent == null) {
            settings.stats().flushed.add(count);
        }
        return count;
    }

    /**
     * Drops the entries that a look-up of these keys finds, and tells how many went. If that may not be all that they name, it
     * labels every entry with its key, so that this flush and later ones find the rest in the index.
     */
    public synchronized long flushKeys(Collection<Object> keys, boolean exact) {
        if (children != null) {
            children.forEach(child -> child.flushKeys(keys, exact));
        }
        if (hasVariedKeys || !exact) {
            labelKeys();
        }
        long count = 0;
        for (Object key : keys) {
            Entry entry = table.get(key);
            count += entry != null && flush(entry) ? 1 : 0;
        }
        return count;
    }

    public synchronized long size() {
        return table.size();
    }

    /** Its children count too, since one long transaction can keep as much as the shared store. A commit then adds nothing. */
    @Override
    public synchronized long bytes() {
        long bytes = table.bytes();
        if (children != null) {
            for (ResultStore child : children) {
                bytes += child.bytes();
            }
        }
        return bytes;
    }

    @Override
    public synchronized long evict(long bytes) {
        if (children == null || children.isEmpty()) {
            return table.evict(bytes);
        }
        List<MemoryHolder> holders = new ArrayList<>(children);
        holders.add(table);
        return new MemoryShares(holders).evict(bytes);
    }

    /** Keeps this child's entries from ever moving to its parent. */
    public void neverShare() {
        unshareable = true;
    }

    public boolean isUnshareable() {
        return unshareable;
    }

    synchronized ResultStore newChild() {
        if (children == null) {
            // Weakly, so a scope that is never closed cannot leak.
            children = Collections.newSetFromMap(new WeakHashMap<>());
        }
        ResultStore child = new ResultStore(settings, owner, this);
        children.add(child);
        return child;
    }

    /** Ends a child. With {@code keep}, its entries move here where none is alive, and those are returned. */
    synchronized List<Entry> close(ResultStore child, boolean keep) {
        List<Entry> moved = new ArrayList<>();
        synchronized (child) {
            for (Entry entry : keep && !child.unshareable ? child.table.entries() : List.<Entry>of()) {
                Entry present = table.get(entry.key());
                if (!entry.isExpired() && (present == null || present.isExpired()) && admit(entry, () -> true)) {
                    table.put(entry);
                    child.table.take(entry);
                    moved.add(entry);
                }
            }
            child.flushAll();
            child.closed = true;
        }
        if (children != null) {
            children.remove(child);
        }
        return moved;
    }
}

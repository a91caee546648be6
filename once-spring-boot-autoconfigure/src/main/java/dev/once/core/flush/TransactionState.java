package dev.once.core.flush;

import dev.once.core.store.Entry;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.ResultStore;
import dev.once.core.store.ScopedStores;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What Once holds for one transaction: results that nobody else may see yet, and flushes to repeat when it ends. */
public final class TransactionState {

    private final boolean writes;
    private final TransactionStart start;
    private final ScopedStores scoped = new ScopedStores();
    private final ScopedStores uncommitted = new ScopedStores();
    private final Set<MethodGroup> held = ConcurrentHashMap.newKeySet();
    private final Set<MethodGroup> flushed = ConcurrentHashMap.newKeySet();
    private final List<Flush> repeats = new ArrayList<>();
    private final Map<Entry, Consumer<Entry>> onCommit = Collections.synchronizedMap(new WeakHashMap<>());

    private Consumer<ClusterCommand> cluster = change -> {};

    public TransactionState(boolean writes, TransactionStart start) {
        this.writes = writes || start.outerWriter() != null;
        this.start = start;
    }

    /** The stores of {@code TRANSACTION} scope. */
    public ScopedStores scoped() {
        return scoped;
    }

    /** After a rollback to a savepoint, any result may rest on data that is gone. */
    public void rolledBackToSavepoint() {
        scoped.clear();
        uncommitted.clear();
    }

    /** Repeats the flushes made so far, each once. */
    public void repeatFlushes() {
        if (!repeats.isEmpty()) {
            List<Flush> due = List.copyOf(repeats);
            repeats.clear();
            Runnable repeat = () -> new FlushBatch(due).apply(cluster);
            repeat.run();
            Optional.ofNullable(start.outerWriter()).ifPresent(outer -> outer.execute(repeat));
        }
    }

    /** Repeats the flushes, and then stores what is left of the results if the transaction committed. */
    public void completed(boolean committed) {
        try {
            repeatFlushes();
            uncommitted
                    .close(committed && start.outerWriter() == null)
                    .forEach(entry -> onCommit.getOrDefault(entry, any -> {}).accept(entry));
        } finally {
            scoped.close();
            held.forEach(method -> method.methodSwitch().transactionEnded());
        }
    }

    /** Whether this transaction's misses of a method are its own affair. */
    public boolean isolates(MethodGroup method) {
        return writes || hasFlushed(method) || predatesFlush(method);
    }

    /** Under snapshot isolation such a transaction still reads the rows that the flush was about. */
    public boolean predatesFlush(MethodGroup method) {
        return method.flushes().hasAnySince(start.flushCount());
    }

    public boolean hasFlushed(MethodGroup method) {
        return flushed.contains(method);
    }

    public @Nullable ResultStore findPrivate(ResultStore shared) {
        return uncommitted.find(shared);
    }

    public @Nullable ResultStore privateStore(MethodGroup method, ResultStore shared) {
        hold(method);
        return uncommitted.childOf(shared);
    }

    public void flushed(Flush flush, Consumer<ClusterCommand> otherNodes) {
        flush.methods().forEach(this::hold);
        flushed.addAll(flush.methods());
        repeats.add(flush);
        cluster = otherNodes;
    }

    /** Runs an action if the commit stores a private entry. The action must not hold it, so that it can be evicted. */
    public void onCommit(Entry entry, Consumer<Entry> action) {
        onCommit.put(entry, action);
    }

    private void hold(MethodGroup method) {
        if (held.add(method)) {
            method.methodSwitch().transactionBegan();
        }
    }
}

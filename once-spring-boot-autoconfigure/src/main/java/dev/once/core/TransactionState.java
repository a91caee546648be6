package dev.once.core;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
    private final Set<MemoMethod> held = ConcurrentHashMap.newKeySet();
    private final Set<MemoMethod> flushed = ConcurrentHashMap.newKeySet();
    private final List<Flush> repeats = new ArrayList<>();
    private final Map<Entry, Runnable> sharings = Collections.synchronizedMap(new WeakHashMap<>());

    private Consumer<Change> cluster = change -> {};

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
            Runnable repeat = () -> new Pass(due).apply(cluster);
            repeat.run();
            Optional.ofNullable(start.outerWriter()).ifPresent(outer -> outer.execute(repeat));
        }
    }

    /** Repeats the flushes, and then stores what is left of the results if the transaction committed. */
    public void completed(boolean committed) {
        try {
            repeatFlushes();
            uncommitted.close(committed && start.outerWriter() == null).stream()
                    .map(sharings::get)
                    .filter(Objects::nonNull)
                    .forEach(Runnable::run);
        } finally {
            scoped.close();
            held.forEach(MemoMethod::transactionEnded);
        }
    }

    /** Whether this transaction's misses of a method are its own affair. */
    boolean isolates(MemoMethod method) {
        return writes || hasFlushed(method) || predatesFlush(method);
    }

    /** Under snapshot isolation such a transaction still reads the rows that the flush was about. */
    boolean predatesFlush(MemoMethod method) {
        return method.wasFlushedSince(start.flushCount());
    }

    boolean hasFlushed(MemoMethod method) {
        return flushed.contains(method);
    }

    @Nullable
    Store findPrivate(Store shared) {
        return uncommitted.find(shared);
    }

    @Nullable
    Store privateStore(Store shared) {
        hold(shared.site().method());
        return uncommitted.childOf(shared);
    }

    void flushed(Flush flush, Consumer<Change> otherNodes) {
        flush.methods().forEach(this::hold);
        flushed.addAll(flush.methods());
        repeats.add(flush);
        cluster = otherNodes;
    }

    /** Hands a private entry to the cluster if the commit stores it. */
    void onCommit(TimedEntry entry, Remote.Grant grant, Store shared) {
        // Weakly, so that an evicted entry is not kept until the transaction ends.
        WeakReference<TimedEntry> reference = new WeakReference<>(entry);
        sharings.put(
                entry,
                () -> Optional.ofNullable(reference.get())
                        .ifPresent(
                                stored -> grant.share(stored.value(), stored.elapsed(), () -> shared.discard(stored))));
    }

    private void hold(MemoMethod method) {
        if (held.add(method)) {
            method.transactionBegan();
        }
    }
}

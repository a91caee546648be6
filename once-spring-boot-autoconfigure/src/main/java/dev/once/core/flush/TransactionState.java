package dev.once.core.flush;

import dev.once.core.label.LabelGroup;
import dev.once.core.label.ResultInputs;
import dev.once.core.store.Entry;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.MethodSwitch;
import dev.once.core.store.ResultStore;
import dev.once.core.store.ScopedStores;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What Once holds for one transaction: results that nobody else may see yet, and flushes to repeat when it ends. */
public final class TransactionState {
    private final boolean writes;
    private final TransactionStart start;
    private final ScopedStores scoped = new ScopedStores();
    private final ScopedStores uncommitted = new ScopedStores();
    private final Set<MethodSwitch> held = new HashSet<>();
    private final Set<LabelGroup> flushed = ConcurrentHashMap.newKeySet();
    private final Map<Consumer<List<FlushRequest>>, List<FlushRequest>> repeats = new LinkedHashMap<>();
    private final Map<Consumer<TableWrites>, TableWrites> written = new HashMap<>(0);
    private final Map<Entry, Consumer<Entry>> onCommit = Collections.synchronizedMap(new WeakHashMap<>());
    private final AtomicInteger rollbacks = new AtomicInteger();
    private final List<Runnable> atEnd = new ArrayList<>(0);
    private boolean ended;
    private volatile boolean committed;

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
        rollbacks.incrementAndGet();
        scoped.clear();
        uncommitted.clear();
    }

    /** Repeats the flushes made so far, each once. */
    public void repeatFlushes() {
        List<Runnable> due = new ArrayList<>(0);
        synchronized (this) {
            repeats.forEach((flusher, flushes) -> due.add(() -> flusher.accept(flushes)));
            repeats.clear();
            written.forEach((flusher, tables) -> due.add(() -> flusher.accept(tables)));
            written.clear();
        }
        for (Runnable flush : due) {
            flush.run();
            Optional.ofNullable(start.outerWriter()).ifPresent(outer -> outer.execute(flush));
        }
    }

    /** Repeats the flushes, and then stores what is left of the results if the transaction committed. */
    public void completed(boolean commit) {
        synchronized (this) {
            ended = true;
        }
        try {
            repeatFlushes();
            committed = commit && start.outerWriter() == null;
            uncommitted
                    .close(committed)
                    .forEach(entry -> onCommit.getOrDefault(entry, any -> {}).accept(entry));
        } finally {
            scoped.close();
            held.forEach(MethodSwitch::transactionEnded);
            if (!flushed.isEmpty()) {
                MethodSwitch.addFlushingTransactions(-1);
            }
            atEnd.forEach(Runnable::run);
        }
    }

    /** Runs a task when this has ended, which may be now. */
    public void atEnd(Runnable task) {
        synchronized (this) {
            if (!ended) {
                atEnd.add(task);
                return;
            }
        }
        task.run();
    }

    /** Whether all that it reads is committed data. */
    public boolean isClean() {
        return !writes && flushed.isEmpty();
    }

    /** When it began, on the flush clock. */
    public long began() {
        return start.time();
    }

    /** Whether this transaction's misses of a method are its own affair. */
    public boolean isolates(MethodGroup method) {
        return writes || hasFlushed(method) || predatesFlush(method);
    }

    /** Under snapshot isolation such a transaction still reads the rows that the flush was about. */
    public boolean predatesFlush(MethodGroup method) {
        return method.labels().hasFlushSince(start.time());
    }

    public boolean hasFlushed(MethodGroup method) {
        return flushed.contains(method.labels());
    }

    /** Whether another's result may lack this transaction's writes, since it was made from something flushed here. */
    public boolean hasFlushed(ResultInputs inputs) {
        return !flushed.isEmpty()
                && inputs.labels().stream().anyMatch(label -> label.group().isWithin(flushed));
    }

    public @Nullable ResultStore findPrivate(ResultStore shared) {
        return uncommitted.find(shared);
    }

    /** The store for results that the commit may share, or {@code null} once the transaction has ended. */
    public @Nullable ResultStore privateStore(MethodGroup method, ResultStore shared) {
        return hold(method) ? uncommitted.childOf(shared) : null;
    }

    /** Runs an action if the commit stores a private entry. The action must not hold it, so that it can be evicted. */
    public void onCommit(Entry entry, Consumer<Entry> action) {
        onCommit.put(entry, action);
    }

    /** Notes a flush, on any thread. After the end there is nothing to repeat, since the flush itself comes later. */
    synchronized void flushed(List<FlushTarget> reached, FlushRequest repeat, Consumer<List<FlushRequest>> flusher) {
        if (ended) {
            return;
        }
        for (FlushTarget target : reached) {
            if (target.transactional() && noteFlushed(target.group())) {
                target.methods().forEach(this::hold);
            }
        }
        repeats.computeIfAbsent(flusher, any -> new ArrayList<>()).add(repeat);
    }

    /** Notes writes of tables, which {@code flusher} is to repeat at the end. They are merged, so a million take little room. */
    public synchronized void wrote(TableWrites tables, Consumer<TableWrites> flusher) {
        if (!ended) {
            tables.forEachGroup(this::noteFlushed);
            written.computeIfAbsent(flusher, any -> tables.emptyCopy()).addAll(tables);
        }
    }

    private boolean noteFlushed(LabelGroup group) {
        boolean added = flushed.add(group);
        if (added && flushed.size() == 1) {
            MethodSwitch.addFlushingTransactions(1);
        }
        return added;
    }

    int rollbacks() {
        return rollbacks.get();
    }

    boolean hasCommitted() {
        return committed;
    }

    private synchronized boolean hold(MethodGroup method) {
        if (!ended && held.add(method.methodSwitch())) {
            method.methodSwitch().transactionBegan();
        }
        return !ended;
    }
}

package dev.once.core.store;

import dev.once.core.label.Label;
import dev.once.core.label.Labelled;
import dev.once.core.label.ResultInputs;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An entry's place in the index of labels. The index outlives instances, so this holds entry and store weakly, and leaves
 * the index when the entry leaves its store or is collected with it.
 */
final class EntryLabels extends WeakReference<Object> implements Labelled {

    /** The store that has an entry. */
    interface Holder {
        boolean flush(Object entry);
    }

    private static final ReferenceQueue<Object> COLLECTED = new ReferenceQueue<>();

    private final ResultInputs inputs;
    private volatile @Nullable Label keyLabel;
    private volatile @Nullable WeakReference<Holder> holder;

    EntryLabels(Object entry, ResultInputs inputs) {
        super(entry, COLLECTED);
        this.inputs = inputs;
    }

    ResultInputs inputs() {
        return inputs;
    }

    /** Enters the index, or if it is there already, moves to another store. */
    void register(WeakReference<Holder> store) {
        boolean registered = holder != null;
        holder = store;
        if (!registered) {
            for (Label label : inputs.labels()) {
                label.group().add(label.path(), this);
            }
        }
        for (Reference<?> each = COLLECTED.poll(); each != null; each = COLLECTED.poll()) {
            ((EntryLabels) each).unregister();
        }
    }

    /** Lets a flush by key find the entry under this label too. */
    void addKey(Supplier<Label> label) {
        if (keyLabel == null) {
            Label own = label.get();
            keyLabel = own;
            own.group().add(own.path(), this);
        }
    }

    void unregister() {
        for (Label label : inputs.labels()) {
            label.group().remove(label.path(), this);
        }
        Label own = keyLabel;
        if (own != null) {
            own.group().remove(own.path(), this);
        }
        clear();
    }

    @Override
    public boolean flush() {
        Object entry = get();
        WeakReference<Holder> tried = null;
        boolean counted = false;
        // A commit may move the entry to the shared store meanwhile.
        while (entry != null && tried != holder) {
            tried = holder;
            Holder store = tried == null ? null : tried.get();
            counted |= store != null && store.flush(entry);
        }
        return counted;
    }
}

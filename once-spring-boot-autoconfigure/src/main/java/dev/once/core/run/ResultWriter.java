package dev.once.core.run;

import dev.once.core.flush.TransactionState;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.Claim;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TimedEntry;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Puts a run's result where it belongs: into the store, and into Redis now or when its transaction commits. */
final class ResultWriter {
    private final ResultStore store;
    private final Lookup lookup;
    private volatile RemoteStore.Grant grant = RemoteStore.Grant.LOCAL;

    ResultWriter(ResultStore store, Lookup lookup) {
        this.store = store;
        this.lookup = lookup;
    }

    /** Takes the right to store the result in Redis. */
    void granted(RemoteStore.Grant right) {
        grant = right;
    }

    /** Stores nothing, and lets other callers and nodes run. */
    void drop(Claim claim) {
        store.drop(claim);
        grant.release();
    }

    /** Stores an entry, or with none removes the old one. */
    void write(Claim claim, @Nullable Entry entry) {
        if (!store.finish(claim, entry) || entry == null) {
            grant.release();
            return;
        }
        ResultStore own = store;
        ResultStore root = store.root();
        RemoteStore.Grant right = grant;
        TransactionState transaction = lookup.transaction();
        if (transaction == null) {
            right.share(entry.value(), 0, () -> own.discard(entry));
        } else if (right != RemoteStore.Grant.LOCAL) {
            transaction.onCommit(
                    entry,
                    stored -> right.share(stored.value(), ((TimedEntry) stored).elapsed(), () -> root.discard(stored)));
        }
        // A future behind Object or a type variable is stored as it is, but its failure must not last.
        if (entry.value() instanceof CompletionStage<?> stage) {
            stage.exceptionally(failure -> {
                own.discard(entry);
                root.discard(entry);
                return null;
            });
        }
    }
}

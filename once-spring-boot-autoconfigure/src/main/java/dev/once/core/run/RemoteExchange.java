package dev.once.core.run;

import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TransactionState;
import dev.once.core.label.Sources;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TimedEntry;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One run's dealings with the other nodes: it asks them first, and offers them its result. */
final class RemoteExchange {
    private final Lookup lookup;
    private final Loader loader;
    private volatile RemoteStore.Grant grant = RemoteStore.Grant.LOCAL;

    RemoteExchange(Lookup lookup) {
        this.lookup = lookup;
        this.loader = lookup.loader();
    }

    /** Asks for a value or the right to compute it, or returns {@code null} if this call is none of their business. */
    @Nullable
    CompletableFuture<RemoteStore.Grant> ask() {
        RemoteStore remote = loader.remote();
        if (remote == null
                || lookup.isAlone()
                || !lookup.readsShared()
                || loader.varyBy().needsCaller()) {
            return null;
        }
        RemoteStore.Purpose purpose =
                lookup.refreshed() != null ? RemoteStore.Purpose.REFRESH : RemoteStore.Purpose.RUN;
        return remote.ask(lookup.probe(), lookup.isIsolated() ? RemoteStore.Purpose.READ : purpose);
    }

    /** Takes the right to store the result in Redis. */
    void granted(RemoteStore.Grant right) {
        grant = right;
    }

    /** Adds what another node's value was made from. */
    void adopt(RemoteStore.Found found, Dependencies dependencies) {
        dependencies.tag(loader.families());
    }

    /** Lets other nodes run, and offers them nothing afterwards. */
    void release() {
        RemoteStore.Grant right = grant;
        grant = RemoteStore.Grant.LOCAL;
        right.release();
    }

    /** Offers a stored entry now, or when its transaction commits and moves it from {@code store} to {@code home}. */
    void share(Entry entry, ResultStore store, ResultStore home) {
        RemoteStore.Grant right = grant;
        TransactionState transaction = lookup.transaction();
        Sources sources = entry.sources();
        if (right == RemoteStore.Grant.LOCAL) {
            return;
        }
        if (!loader.varyBy().undeclared(sources).isEmpty()
                || home != lookup.home()
                || sources.labels().stream().anyMatch(label -> !label.group().isFamily())) {
            release();
        } else if (store == home) {
            right.share(entry.value(), ((TimedEntry) entry).elapsed(), () -> home.discard(entry));
        } else if (transaction != null && lookup.isIsolated()) {
            transaction.onCommit(
                    entry,
                    stored -> right.share(stored.value(), ((TimedEntry) stored).elapsed(), () -> home.discard(stored)));
        } else {
            release();
        }
    }
}

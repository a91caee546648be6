package dev.once.core.run;

import dev.once.OnceScope;
import dev.once.core.flush.TransactionState;
import dev.once.core.key.Keys;
import dev.once.core.spi.Call;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.ScopedStores;
import dev.once.core.store.TimedEntry;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where one call reads and stores: its scope's store, and before that its transaction's private one. */
final class Lookup {
    private final Loader loader;
    private final Call call;
    private final @Nullable SubscriberContext subscriber;
    private final ResultStore home;
    private final @Nullable TransactionState surrounding;

    /** The surrounding transaction, if it keeps its misses to itself. */
    private final @Nullable TransactionState transaction;

    private final Object probe;
    private @Nullable Object frozen;
    private boolean background;

    private Lookup(
            Loader loader,
            Call call,
            @Nullable SubscriberContext subscriber,
            ResultStore home,
            @Nullable TransactionState surrounding,
            Object probe) {
        this.loader = loader;
        this.call = call;
        this.subscriber = subscriber;
        this.home = home;
        this.surrounding = surrounding;
        this.transaction = surrounding != null && surrounding.isolates(loader.method()) ? surrounding : null;
        this.probe = probe;
    }

    /** The look-up of a call on this thread, or {@code null} if it is not memoized. */
    static @Nullable Lookup of(
            Loader loader, ResultStore root, @Nullable Object key, Call call, @Nullable SubscriberContext subscriber) {
        if (key == null || !loader.method().isEnabled()) {
            return null;
        }
        ResultStore home = root;
        ScopeResolver scope = loader.scope();
        if (scope != null) {
            ScopedStores stores = scope.current(subscriber);
            home = stores == null ? null : stores.childOf(root);
        }
        if (home == null) {
            return null;
        }
        TransactionState transaction =
                loader.policy().transactional() && loader.policy().scope() != OnceScope.TRANSACTION
                        ? loader.services().transactions().current()
                        : null;
        return new Lookup(loader, call, subscriber, home, transaction, key);
    }

    /** The look-up of a background run, which belongs to no transaction. */
    Lookup inBackground(Entry entry, Call detached) {
        Lookup lookup = new Lookup(loader, detached, subscriber, home, null, probe);
        lookup.frozen = entry.key();
        lookup.background = true;
        return lookup;
    }

    Loader loader() {
        return loader;
    }

    Call call() {
        return call;
    }

    @Nullable
    SubscriberContext subscriber() {
        return subscriber;
    }

    Object key() {
        return frozen != null ? frozen : probe;
    }

    @Nullable
    TransactionState transaction() {
        return transaction;
    }

    boolean isBackground() {
        return background;
    }

    boolean isInTransaction() {
        return surrounding != null;
    }

    boolean predatesFlush() {
        return surrounding != null && surrounding.predatesFlush(loader.method());
    }

    /** Whether the call, asked again on this thread, still belongs here. Only then may this thread run its body. */
    boolean stillHolds() {
        Lookup now = of(loader, home.root(), call.key(subscriber), call, subscriber);
        return now != null && now.home == home && now.transaction == transaction && key().equals(now.probe);
    }

    /** Answers from a store if it can, and hands an entry that wants a background run to {@code refresh}. */
    @Nullable
    Outcome answer(Consumer<TimedEntry> refresh) {
        Entry entry = entry();
        if (entry == null) {
            return null;
        }
        Entry.Age age = entry.age();
        if (age == Entry.Age.DUE && home.peek(key()) == entry) {
            refresh.accept((TimedEntry) entry);
        }
        return age.answers()
                ? Outcome.of(age == Entry.Age.RESTING ? Outcome.Kind.STALE : Outcome.Kind.STORED, entry.value())
                : null;
    }

    /** Takes the key's snapshot, and returns the store for a run; {@code null} if the call cannot be memoized. */
    @Nullable
    ResultStore prepareRun() {
        if (frozen == null) {
            frozen = Keys.freeze(probe, loader.method().warnings());
        }
        if (frozen == null) {
            return null;
        }
        call.missed(probe);
        return transaction == null ? home : transaction.privateStore(loader.method(), home);
    }

    /** Asks the other nodes, or returns {@code null} if this call is none of their business. */
    @Nullable
    CompletableFuture<RemoteStore.Grant> askCluster() {
        RemoteStore remote = loader.remote();
        RemoteStore.Purpose purpose = background ? RemoteStore.Purpose.REFRESH : RemoteStore.Purpose.RUN;
        return remote == null || !readsShared()
                ? null
                : remote.ask(probe, transaction != null ? RemoteStore.Purpose.READ : purpose);
    }

    /** Delays the next run after a failure, and returns the last entry if it may answer in that failure's place. */
    @Nullable
    Entry backOff(boolean maskable) {
        if (!(entry() instanceof TimedEntry last)) {
            return null;
        }
        last.backOff(maskable);
        return maskable && loader.policy().staleOnError() != null && last.age() != Entry.Age.DEAD ? last : null;
    }

    /** Whether this call may see what others stored. */
    private boolean readsShared() {
        return transaction == null || !transaction.hasFlushed(loader.method());
    }

    /** The entry for this call, however old. */
    private @Nullable Entry entry() {
        ResultStore own = transaction == null ? null : transaction.findPrivate(home);
        Entry entry = own == null ? null : own.peek(key());
        return entry != null || !readsShared() ? entry : home.peek(key());
    }
}

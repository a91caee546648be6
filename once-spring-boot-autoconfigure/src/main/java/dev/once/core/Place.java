package dev.once.core;

import dev.once.OnceScope;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where one call reads and stores: its scope's store, and before that its transaction's private one. */
final class Place {

    private final Store home;
    private final @Nullable TransactionState surrounding;

    /** The surrounding transaction, if it keeps its misses to itself. */
    private final @Nullable TransactionState transaction;

    private final Object probe;
    private @Nullable Object frozen;
    private boolean background;

    private Place(Store home, @Nullable TransactionState surrounding, Object probe) {
        this.home = home;
        this.surrounding = surrounding;
        this.transaction =
                surrounding != null && surrounding.isolates(home.site().method()) ? surrounding : null;
        this.probe = probe;
    }

    /** The place of a call on this thread, or {@code null} if it is not memoized. */
    static @Nullable Place of(Store root, @Nullable Object key, @Nullable Ambient ambient) {
        Site site = root.site();
        if (key == null || !site.method().isEnabled()) {
            return null;
        }
        Store home = root;
        Scope scope = site.scope();
        if (scope != null) {
            ScopedStores stores = scope.current(ambient);
            home = stores == null ? null : stores.childOf(root);
        }
        if (home == null) {
            return null;
        }
        TransactionState transaction =
                site.policy().transactional() && site.policy().scope() != OnceScope.TRANSACTION
                        ? site.facilities().transactions().current()
                        : null;
        return new Place(home, transaction, key);
    }

    /** The place of a background run, which belongs to no transaction. */
    Place shared(Entry entry) {
        Place place = new Place(home, null, probe);
        place.frozen = entry.key();
        place.background = true;
        return place;
    }

    Site site() {
        return home.site();
    }

    Object probe() {
        return probe;
    }

    Object key() {
        return frozen != null ? frozen : probe;
    }

    @Nullable
    TransactionState transaction() {
        return transaction;
    }

    boolean isInTransaction() {
        return surrounding != null;
    }

    boolean predatesFlush() {
        return surrounding != null && surrounding.predatesFlush(site().method());
    }

    Remote.Purpose purpose() {
        if (transaction != null) {
            return Remote.Purpose.READ;
        }
        return background ? Remote.Purpose.REFRESH : Remote.Purpose.RUN;
    }

    /** Whether this call may see what others stored. */
    boolean readsShared() {
        return transaction == null || !transaction.hasFlushed(site().method());
    }

    /** Whether the call, asked again on this thread, still belongs here. Only then may this thread run its body. */
    boolean stillHolds(Call call, @Nullable Ambient ambient) {
        Place now = of(home.root(), call.key(ambient), ambient);
        return now != null && now.home == home && now.transaction == transaction && key().equals(now.probe);
    }

    /** The entry for this call, however old. */
    @Nullable
    Entry entry() {
        Store own = transaction == null ? null : transaction.findPrivate(home);
        Entry entry = own == null ? null : own.peek(key());
        return entry != null || !readsShared() ? entry : home.peek(key());
    }

    /** Answers from a store if it can, and hands an entry that wants a background run to {@code refresh}. */
    @Nullable
    Outcome lookUp(Consumer<TimedEntry> refresh) {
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
    Store prepareRun() {
        if (frozen == null) {
            frozen = Keys.freeze(probe, site().method());
        }
        if (frozen == null) {
            return null;
        }
        return transaction == null ? home : transaction.privateStore(home);
    }
}

package dev.once.core.run;

import dev.once.core.dependency.CallerValues;
import dev.once.core.dependency.Dependencies;
import dev.once.core.dependency.VaryBy;
import dev.once.core.flush.TransactionState;
import dev.once.core.key.Keys;
import dev.once.core.label.ResultInputs;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TimedEntry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One run's dealings with the other nodes: it asks them first, and offers them its result. */
final class RemoteExchange {
    private final Lookup lookup;
    private final CachedMethod cachedMethod;
    private volatile RemoteStore.Grant grant = RemoteStore.Grant.LOCAL;

    RemoteExchange(Lookup lookup) {
        this.lookup = lookup;
        this.cachedMethod = lookup.cachedMethod();
    }

    /** Asks for a value or the right to compute it, or returns {@code null} if this call is none of their business. */
    @Nullable
    CompletableFuture<RemoteStore.Grant> ask(boolean async) {
        RemoteStore remote = cachedMethod.remote();
        if (remote == null
                || lookup.isAlone()
                || !lookup.readsShared()
                || cachedMethod.varyBy().usesRequest()) {
            return null;
        }
        RemoteStore.Purpose purpose =
                lookup.refreshed() != null ? RemoteStore.Purpose.REFRESH : RemoteStore.Purpose.RUN;
        return remote.ask(
                Keys.declared(lookup.probe()),
                lookup.home().labelOf(lookup.key()),
                new LearnedValues(cachedMethod.varyBy(), lookup.caller(), async),
                lookup.isIsolated() ? RemoteStore.Purpose.READ : purpose);
    }

    /** Takes the right to store the result in Redis. */
    void granted(RemoteStore.Grant right) {
        grant = right;
    }

    /** Adds what another node's value was made from. */
    void adopt(RemoteStore.Found found, Dependencies dependencies) {
        dependencies.tag(found.inputs().labels());
        found.inputs().reads().forEach(dependencies::read);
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

        if (right == RemoteStore.Grant.LOCAL) {
            return;
        }
        if (home != lookup.home()) {
            release();
        } else if (store == home) {
            offer(right, entry, home);
        } else if (transaction != null && lookup.isIsolated()) {
            transaction.onCommit(entry, stored -> offer(right, stored, home));
        } else {
            release();
        }
    }

    private static void offer(RemoteStore.Grant right, Entry entry, ResultStore home) {
        right.store(entry.value(), entry.inputs(), ((TimedEntry) entry).elapsed(), () -> home.discard(entry));
    }

    /** An async body starts on another thread once Redis has answered, and no contributor's value can be handed to that. */
    private record LearnedValues(VaryBy varyBy, CallerValues caller, boolean async) implements RemoteStore.Learned {

        @Override
        public @Nullable Map<String, Object> values() {
            Map<String, Object> values = new HashMap<>();
            for (VaryByResolver source : varyBy.learned()) {
                Object value = async && !source.isBuiltIn() ? null : caller.value(source.name());
                if (value == null) {
                    return null;
                }
                values.put(source.name(), value);
            }
            return values;
        }

        @Override
        public boolean add(Set<String> names) {
            return (!async || varyBy.areBuiltIn(names)) && varyBy.learn(new ResultInputs(List.of(), names, Set.of()));
        }
    }
}

package dev.once.core.run;

import dev.once.core.dependency.CallerValues;
import dev.once.core.dependency.VaryBy;
import dev.once.core.flush.TransactionState;
import dev.once.core.key.Keys;
import dev.once.core.label.ResultInputs;
import dev.once.core.result.CheckedResult;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.VaryByResolver;
import dev.once.core.store.Entry;
import dev.once.core.store.Policy;
import dev.once.core.store.ResultStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One run's dealings with the other nodes: it asks them first, and offers them its result. */
final class RemoteExchange {
    private final Lookup lookup;
    private final RemoteStore remote;
    private final CachedMethod cachedMethod;
    private volatile RemoteStore.Grant grant = RemoteStore.Grant.LOCAL;

    RemoteExchange(Lookup lookup, RemoteStore remote) {
        this.remote = remote;
        this.lookup = lookup;
        this.cachedMethod = lookup.cachedMethod();
    }

    /** Asks for a value or the right to compute it, or returns {@code null} if this call stays on its node. */
    @Nullable
    CompletableFuture<RemoteStore.Grant> ask(boolean async) {
        if (lookup.isAlone()
                || Audience.isHiddenFrom(lookup, ResultInputs.NONE)
                || cachedMethod.varyBy().usesRequest()) {
            return null;
        }
        RemoteStore.Purpose purpose =
                lookup.refreshed() != null ? RemoteStore.Purpose.REFRESH : RemoteStore.Purpose.RUN;
        return remote.ask(
                Keys.declared(lookup.probe()),
                lookup.home().labelOf(lookup.key()),
                new LearnedValues(cachedMethod.varyBy(), lookup.caller(), async),
                lookup.isIsolated() || cachedMethod.policy().isDryRun() ? RemoteStore.Purpose.READ : purpose,
                !async);
    }

    /** Takes Redis's answer: a value that this caller may have, or else {@code null} and perhaps the right to store one. */
    RemoteStore.@Nullable Found take(RemoteStore.Grant answer) {
        RemoteStore.Found found = answer.found();
        if (found == null) {
            grant = answer;
            return null;
        }
        if (Audience.isHiddenFrom(lookup, found.inputs()) || Audience.lacksUnsentWrites(lookup, found.inputs())) {
            return null;
        }
        CheckedResult checked = cachedMethod.results().check(found.value());
        return checked.kind() == CheckedResult.Kind.UNSHAREABLE
                ? null
                : new RemoteStore.Found(checked.value(), found.inputs(), found.ageNanos());
    }

    /** Lets other nodes run, and offers them nothing afterwards. */
    void release() {
        RemoteStore.Grant right = grant;
        grant = RemoteStore.Grant.LOCAL;
        right.release();
    }

    /** Removes the value that this refresh was to replace, or the next miss would fetch it again. */
    void discard() {
        if (lookup.refreshed() != null) {
            RemoteStore.Grant right = grant;
            grant = RemoteStore.Grant.LOCAL;
            right.discard();
        }
    }

    /** Offers a stored entry now, or when its transaction commits and moves it from {@code store} to {@code home}. */
    void offer(Entry entry, ResultStore store, ResultStore home) {
        RemoteStore.Grant right = grant;
        TransactionState transaction = lookup.transaction();

        if (right == RemoteStore.Grant.LOCAL) {
            return;
        }
        if (home != lookup.home()) {
            release();
        } else if (store == home) {
            send(right, entry, home);
        } else if (transaction != null && lookup.isIsolated()) {
            transaction.onCommit(entry, stored -> send(right, stored, home));
        } else {
            release();
        }
    }

    /** Redis counts every value's age against the ttl, so one that ends sooner is sent as that much older. */
    private void send(RemoteStore.Grant right, Entry entry, ResultStore home) {
        right.store(
                entry.value(),
                entry.inputs(),
                Policy.nanos(cachedMethod.policy().ttl()) - entry.remaining(),
                () -> home.discard(entry));
    }

    /** The caller's learned values. An async call with a contributor's stays on its node: its body would start on a thread that lacks that value. */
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
            if (async && !varyBy.areBuiltIn(names)) {
                return false;
            }
            ResultInputs reads = new ResultInputs(List.of(), names, Set.of());
            varyBy.learn(reads);
            return varyBy.canKey(reads);
        }
    }
}

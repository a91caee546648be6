package dev.once.core.run;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The futures of one run. A blocking run that nobody joins never makes them.
 *
 * <p>Each caller has its own. On a shared one, every timeout would walk all other waiters, a caller who left would stay in
 * memory until the run ends, and a caller who joins could end up running another's continuation.
 */
final class Waiters {

    private final CompletableFuture<Outcome> owner = new CompletableFuture<>();
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();

    // Both are guarded by this.
    private @Nullable Map<Object, CompletableFuture<Outcome>> futures;
    private @Nullable Outcome outcome;

    synchronized CompletableFuture<Outcome> add(Object caller) {
        if (outcome != null) {
            return CompletableFuture.completedFuture(outcome);
        }
        if (futures == null) {
            futures = new HashMap<>();
        }
        return futures.computeIfAbsent(caller, any -> new CompletableFuture<>());
    }

    synchronized void remove(Object caller) {
        if (futures != null) {
            futures.remove(caller);
        }
    }

    /** Gives all their answer. The owner comes last, because its continuation runs on this thread and may block. */
    void answer(Outcome result) {
        Map<Object, CompletableFuture<Outcome>> all;
        synchronized (this) {
            outcome = result;
            all = futures;
            futures = null;
        }
        if (all != null) {
            all.values().forEach(future -> future.complete(result));
        }
        owner.complete(result.forOwner());
    }

    /** The answer for the async caller who owns the run. */
    CompletableFuture<Outcome> owner() {
        return owner;
    }

    /** Completes if all callers leave before the run has ended. */
    CompletableFuture<Boolean> cancelled() {
        return cancelled;
    }
}

package dev.once.core.run;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The callers who joined a run, each with a future of its own. On a shared future, every timeout would walk all the other
 * waiters, a caller who left would be held until the run ends, and one who joins could run another's continuation.
 */
final class Waiters {

    private @Nullable Map<Object, CompletableFuture<Outcome>> futures;
    private volatile @Nullable Outcome outcome;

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

    /** Gives all their answer, or returns {@code false} if they have one. */
    boolean answer(Outcome result) {
        Map<Object, CompletableFuture<Outcome>> all;
        synchronized (this) {
            if (outcome != null) {
                return false;
            }
            outcome = result;
            all = futures;
            futures = null;
        }
        if (all != null) {
            all.values().forEach(future -> future.complete(result));
        }
        return true;
    }

    @Nullable
    Outcome outcome() {
        return outcome;
    }
}

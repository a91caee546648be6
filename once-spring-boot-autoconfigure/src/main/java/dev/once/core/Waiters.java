package dev.once.core;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The callers who joined a run, each with a future of its own. On a shared future, every timeout would walk all the other
 * waiters, and a caller who left would be held until the run ends.
 */
final class Waiters {

    private final Map<Object, CompletableFuture<Outcome>> futures = new ConcurrentHashMap<>();
    private final CompletableFuture<Outcome> outcome;

    Waiters(CompletableFuture<Outcome> outcome) {
        this.outcome = outcome;
        outcome.thenAccept(result -> futures.values().forEach(future -> future.complete(result)));
    }

    CompletableFuture<Outcome> add(Object caller) {
        CompletableFuture<Outcome> future = new CompletableFuture<>();
        futures.put(caller, future);
        if (outcome.isDone()) {
            future.complete(outcome.join());
        }
        return future;
    }

    void remove(Object caller) {
        futures.remove(caller);
    }
}

package dev.once.core.store;

import com.github.benmanes.caffeine.cache.Ticker;
import org.jspecify.annotations.Nullable;

/** A policy's times in nanoseconds, each counted from the end of a run, and the clock that they are read on. */
record Lifetime(Ticker ticker, long fresh, long alive, long kept) {

    static @Nullable Lifetime of(Policy policy, Ticker ticker) {
        if (policy.ttl() == null && policy.refreshAfter() == null && !policy.inheritsTtl()) {
            return null;
        }
        long alive = Policy.nanos(policy.ttl());
        long grace = policy.staleOnError() == null ? 0 : Policy.nanos(policy.staleOnError());
        return new Lifetime(ticker, Math.min(alive, Policy.nanos(policy.refreshAfter())), alive, alive + grace);
    }

    Lifetime endingAfter(long nanos) {
        return new Lifetime(ticker, Math.min(fresh, nanos), nanos, nanos + kept - alive);
    }
}

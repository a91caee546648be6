package dev.once.core.store;

import com.github.benmanes.caffeine.cache.Ticker;

/**
 * How long a result lasts, in nanoseconds from the end of its run, and the clock that this is read on.
 *
 * @param fresh until it is due for a refresh
 * @param alive until it expires
 * @param kept until it can no longer stand in for a failure
 * @param end until it is of no use at all, not even in another result that stands in for a failure
 */
public record Lifetime(Ticker ticker, long fresh, long alive, long kept, long end) {

    static Lifetime of(Policy policy, Ticker ticker) {
        long alive = Policy.nanos(policy.ttl());
        long grace = policy.staleOnError() == null ? 0 : Policy.nanos(policy.staleOnError());
        return new Lifetime(
                ticker, Math.min(alive, Policy.nanos(policy.refreshAfter())), alive, alive + grace, Policy.NEVER);
    }

    public boolean isEndless() {
        return fresh >= Policy.NEVER;
    }

    /** This lifetime if it expires after so long at the latest. It may still stand in for a failure after that. */
    public Lifetime expiringAfter(long nanos) {
        return nanos >= alive ? this : new Lifetime(ticker, Math.min(fresh, nanos), nanos, nanos + kept - alive, end);
    }

    /** This lifetime if the result is of no use at all after so long. */
    public Lifetime endingAfter(long nanos) {
        return nanos >= Policy.NEVER
                ? this
                : new Lifetime(
                        ticker,
                        Math.min(fresh, nanos),
                        Math.min(alive, nanos),
                        Math.min(kept, nanos),
                        Math.min(end, nanos));
    }

    /** This lifetime with a share taken off the times to its refresh and its expiry. */
    public Lifetime shortenedBy(double share) {
        return new Lifetime(ticker, shorten(fresh, share), alive, kept, end).expiringAfter(shorten(alive, share));
    }

    private static long shorten(long nanos, double share) {
        return nanos >= Policy.NEVER ? nanos : nanos - (long) (nanos * share);
    }
}

package dev.once.core.run;

import dev.once.core.store.Entry;
import dev.once.core.store.MethodStats;
import org.jspecify.annotations.Nullable;

/**
 * How a call is answered.
 *
 * @param entry the stored result that the value is from, if any
 * @param original what the caller who ran the body gets in place of the value, if anything
 */
public record Outcome(
        Kind kind,
        @Nullable Object value,
        @Nullable Throwable failure,
        @Nullable Entry entry,
        @Nullable Object original) {

    /** Where an answer comes from. */
    public enum Kind {
        /** The body returned or threw. */
        RAN,
        /** The body has begun to emit, and the value is the stream that its callers share. */
        STREAMING,
        /** A store or another node had it. */
        STORED,
        /** The last value stands in for a failure. */
        STALE,
        /** The runner was interrupted. This is its own answer; a waiter takes over. */
        ABANDONED
    }

    static Outcome of(Kind kind, @Nullable Object value) {
        return new Outcome(kind, value, null, null, null);
    }

    static Outcome stored(Kind kind, Entry entry) {
        return new Outcome(kind, entry.value(), null, entry, null);
    }

    static Outcome failed(Kind kind, Throwable failure) {
        return new Outcome(kind, null, failure, null, null);
    }

    /** The answer for the caller who ran the body. */
    Outcome forOwner() {
        return original == null ? this : of(kind, original);
    }

    /** The value, or the failure as it was thrown. */
    @Nullable
    Object get() throws Throwable {
        if (failure != null) {
            throw failure;
        }
        return value;
    }

    /** Counts one call that ended this way. */
    Outcome count(MethodStats stats, boolean ranBody) {
        if (kind == Kind.STALE) {
            stats.stale.increment();
        } else {
            (ranBody && kind != Kind.STORED ? stats.misses : stats.hits).increment();
        }
        return this;
    }
}

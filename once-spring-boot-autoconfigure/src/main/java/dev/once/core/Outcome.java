package dev.once.core;

import org.jspecify.annotations.Nullable;

/** How a call is answered. */
public record Outcome(
        Kind kind, @Nullable Object value, @Nullable Throwable failure) {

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
        return new Outcome(kind, value, null);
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
    Outcome count(Figures figures, boolean ranBody) {
        if (kind == Kind.STALE) {
            figures.stale.increment();
        } else {
            (ranBody && kind != Kind.STORED ? figures.misses : figures.hits).increment();
        }
        return this;
    }
}

package dev.once.core.store;

import dev.once.core.label.ResultInputs;
import org.jspecify.annotations.Nullable;

/** A stored result. This class never expires; {@link TimedEntry} does. */
public sealed class Entry permits TimedEntry {

    /** What an entry is good for at a moment. */
    public enum Age {
        /** Answers calls. */
        FRESH,
        /** Answers calls, and wants a background run. */
        DUE,
        /** Expired, but answers calls while the method backs off after a failure. */
        RESTING,
        /** Expired: answers only in place of a failure. */
        STALE,
        /** Good for nothing. */
        DEAD;

        public boolean answers() {
            return this == FRESH || this == DUE || this == RESTING;
        }
    }

    private final Object key;
    private final @Nullable Object value;

    /** Set before it is stored, or later under its store's lock. Most entries have none. */
    @Nullable
    EntryLabels labels;

    /** The estimate of what it holds, or 0 if it is never evicted for memory. Set before it is stored. */
    long bytes;

    Entry(Object key, @Nullable Object value) {
        this.key = key;
        this.value = value;
    }

    public final Object key() {
        return key;
    }

    public final @Nullable Object value() {
        return value;
    }

    /** A quick test for the hit path. When it fails, {@link #age()} decides. */
    boolean isFresh() {
        return true;
    }

    public Age age() {
        return Age.FRESH;
    }

    public boolean isExpired() {
        return false;
    }

    public final ResultInputs inputs() {
        EntryLabels own = labels;
        return own == null ? ResultInputs.NONE : own.inputs();
    }

    /** The nanoseconds until it expires, which are negative once it has. */
    public long remaining() {
        return Policy.NEVER;
    }

    /** The nanoseconds until it expires or is due for a refresh, which are negative once it is. */
    public long freshFor() {
        return Policy.NEVER;
    }

    /** The nanoseconds until not even a stale answer may be made from it, which are negative once none may. */
    public long usableFor() {
        return Policy.NEVER;
    }

    /** The nanoseconds until it is good for nothing. */
    long keptFor() {
        return Policy.NEVER;
    }

    /** Hears that it has left its store. */
    final void removed() {
        EntryLabels own = labels;
        if (own != null) {
            own.unregister();
        }
    }
}

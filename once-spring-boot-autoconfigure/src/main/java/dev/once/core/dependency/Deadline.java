package dev.once.core.dependency;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.store.Policy;

/** A reading of a ticker, or never. Any number can be a reading, so never needs a flag. */
record Deadline(boolean isSet, long time) {

    static final Deadline NEVER = new Deadline(false, 0);

    /** The earlier of this, and so many nanoseconds from now. */
    Deadline orIn(long nanos, Ticker ticker) {
        return nanos < remaining(ticker) ? new Deadline(true, ticker.read() + nanos) : this;
    }

    long remaining(Ticker ticker) {
        return isSet ? time - ticker.read() : Policy.NEVER;
    }
}

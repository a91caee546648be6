package dev.once.core.store;

/** A run in flight, as the store that lists it sees it. The store calls each method under its lock. */
public interface Claim {
    Object key();

    boolean isJoinable();

    /** Hears that another run has taken its place, or that the store was cleared. It must then store nothing. */
    void displaced();

    /** Changes the number of its callers, and returns the new one. */
    int addCallers(int more);
}

package dev.once.core.store;

/** Results that count against a {@link MemoryBudget}: those of one store, or of all stores of an overload. */
interface MemoryHolder {

    /** The estimate for what it holds now. */
    long bytes();

    /** Evicts results of at least so many bytes, as far as it has them, and tells how many bytes went. */
    long evict(long bytes);
}

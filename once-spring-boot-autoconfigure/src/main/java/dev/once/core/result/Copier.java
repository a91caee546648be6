package dev.once.core.result;

/** Makes deep copies. Parts that cannot change may be shared, so the copy of an immutable value is that value. */
public interface Copier {

    /**
     * Copies an object for the first time, and checks the copy.
     *
     * @throws UncopyableException if it has no faithful copy
     */
    Object checkedCopy(Object value);

    /** Copies a result of {@link #checkedCopy}. */
    Object copy(Object checked);
}

package dev.once.core.result;

import dev.once.core.structure.Comparison;

/** Makes deep copies. Parts that cannot change are shared, so the copy of an immutable value is that value. */
public interface Copier {

    /** A copy, and what the comparison with its original showed. */
    record Checked(Object copy, Comparison comparison) {}

    /**
     * Copies an object for the first time, and compares the copy with it.
     *
     * @param detachesViews whether a view within it, such as a {@code subList}, may become a plain collection
     * @throws UncopyableException if it has no faithful copy
     */
    Checked checkedCopy(Object value, boolean detachesViews);

    /** Copies a copy that has been checked. */
    Object copy(Object checked);
}

package dev.once.core.structure;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** What counts as a difference, for one use of the {@link StructuralComparer}. */
public interface ComparisonRules {

    /** How many parts one comparison may visit. */
    default long maxParts() {
        return Long.MAX_VALUE;
    }

    /** How deep it may go. */
    default int maxDepth() {
        return 1_000;
    }

    default boolean compares(Object owner, Field field) {
        return true;
    }

    /** Whether two collections or maps with the same elements are the same. */
    default boolean areAlike(Object container, Object other) {
        return true;
    }

    /** Whether the order of two sets or maps counts. */
    default boolean keepsOrder(Object container, Object other) {
        return false;
    }

    /** Whether an object that the first result holds twice must be one object in the second too. */
    default boolean keepsAliases() {
        return false;
    }

    /** What stands for a part in the second result, where that is known. It spares the search in sets and maps. */
    default Object counterpart(Object part) {
        return part;
    }

    /** Whether a difference at a path is to be passed over. */
    default boolean excuses(String path, @Nullable Object one, @Nullable Object other) {
        return false;
    }
}

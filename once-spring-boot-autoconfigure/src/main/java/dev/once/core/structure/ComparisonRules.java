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

    /** What to make of two parts that differ. */
    default Verdict judge(FieldPath path, @Nullable Object one, @Nullable Object other) {
        return Verdict.DIFFERENT;
    }

    /** What a difference means. */
    enum Verdict {
        DIFFERENT,
        /** It may mean nothing, so the results count as neither the same nor different. */
        DOUBTFUL,
        EXCUSED
    }
}

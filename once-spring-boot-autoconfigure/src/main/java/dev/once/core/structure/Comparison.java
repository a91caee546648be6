package dev.once.core.structure;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link StructuralComparer} found.
 *
 * @param places each part that differs, in the order of the walk
 * @param equalValues how many plain values were equal
 * @param skipped whether any part was passed over: an excused one, one that is not loaded, or one that cannot be read
 * @param doubtful whether a difference was passed over that may be a real one
 * @param cutOff whether the walk ended at a limit, so that parts are left which nobody has compared
 * @param entity the first object's first entity, or part of one, that is not shared with the second
 * @param unloaded its first lazy association that is not loaded, as in {@code Owner.pets}
 */
public record Comparison(
        List<FieldPath> places,
        int equalValues,
        boolean skipped,
        boolean doubtful,
        boolean cutOff,
        @Nullable Object entity,
        @Nullable String unloaded) {

    /** The text of each place. An empty one is the result itself. */
    public List<String> differences() {
        return places.stream().map(FieldPath::toString).distinct().toList();
    }
}

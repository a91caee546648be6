package dev.once.core.label;

import dev.once.core.key.KeyDigest;
import java.util.Set;

/**
 * What a flush names within one group.
 *
 * @param comparable the kinds of keys that the flushed value can be compared with. The owner's keys of any other kind all
 *     go. It is empty where just this path goes.
 */
public record LabelMatcher(LabelPath path, Set<Long> comparable) {
    public static final LabelMatcher ALL = of(LabelPath.ALL);

    public static LabelMatcher of(LabelPath path) {
        return new LabelMatcher(path, Set.of());
    }

    public boolean matches(LabelPath carried) {
        for (int depth = 0; path.at(depth) != LabelPath.ANY && carried.at(depth) != LabelPath.ANY; depth++) {
            if (path.at(depth) != carried.at(depth)) {
                return takesSibling(depth, carried.at(depth));
            }
        }
        return true;
    }

    boolean takesSibling(int depth, long digest) {
        return takesSiblingsAt(depth) && digest != KeyDigest.NULL_KIND && !comparable.contains(digest);
    }

    boolean takesSiblingsAt(int depth) {
        return depth == 1 && !comparable.isEmpty();
    }
}

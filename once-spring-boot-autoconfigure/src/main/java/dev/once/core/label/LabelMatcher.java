package dev.once.core.label;

import dev.once.core.key.KeyDigest;

/**
 * What a flush names within one group.
 *
 * @param otherKinds whether it also takes the owner's keys of any other type, which it cannot be compared with
 */
public record LabelMatcher(LabelPath path, boolean otherKinds) {
    public static final LabelMatcher ALL = of(LabelPath.ALL);

    public static LabelMatcher of(LabelPath path) {
        return new LabelMatcher(path, false);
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
        return takesSiblingsAt(depth) && digest != KeyDigest.NULL_KIND;
    }

    boolean takesSiblingsAt(int depth) {
        return otherKinds && depth == 1;
    }
}

package dev.once.core.label;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The results that carry the labels of one group, as a tree, so that a flush visits only what it reaches. Not thread-safe. */
@SuppressWarnings("ReferenceEquality") // A result is equal only to itself.
final class LabelIndex {
    /** Most labels have one result, which needs no set. */
    private @Nullable Labelled first;

    private @Nullable Set<Labelled> others;
    private @Nullable Map<Long, LabelIndex> children;

    void add(LabelPath path, int depth, Labelled result) {
        if (path.at(depth) != LabelPath.ANY) {
            if (children == null) {
                children = new HashMap<>(2);
            }
            children.computeIfAbsent(path.at(depth), any -> new LabelIndex()).add(path, depth + 1, result);
        } else if (first == null && others == null) {
            first = result;
        } else if (first != result) {
            others = others != null ? others : new HashSet<>();
            others.add(result);
        }
    }

    /** Removes a result, and tells whether that left this branch empty. */
    boolean remove(LabelPath path, int depth, Labelled result) {
        if (path.at(depth) != LabelPath.ANY) {
            LabelIndex child = children == null ? null : children.get(path.at(depth));
            if (children != null && child != null && child.remove(path, depth + 1, result)) {
                children.remove(path.at(depth));
                children = children.isEmpty() ? null : children;
            }
        } else if (first == result) {
            first = null;
        } else if (others != null && others.remove(result) && others.isEmpty()) {
            others = null;
        }
        return first == null && others == null && children == null;
    }

    void collect(LabelMatcher matcher, int depth, List<Labelled> found) {
        if (first != null) {
            found.add(first);
        }
        if (others != null) {
            found.addAll(others);
        }
        if (children == null) {
            return;
        }
        long digest = matcher.path().at(depth);
        LabelIndex named = children.get(digest);
        if (named != null) {
            named.collect(matcher, depth + 1, found);
        }
        if (digest == LabelPath.ANY || matcher.takesSiblingsAt(depth)) {
            children.forEach((other, child) -> {
                if (digest == LabelPath.ANY || (other != digest && matcher.takesSibling(depth, other))) {
                    child.collect(LabelMatcher.ALL, depth + 1, found);
                }
            });
        }
    }
}

package dev.once.core.label;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The results that carry the labels of one group, as a tree, so that a flush visits only what it reaches. Not thread-safe. */
final class LabelIndex {
    private Set<Labelled> here = Set.of();
    private @Nullable Map<Long, LabelIndex> children;

    void add(LabelPath path, int depth, Labelled result) {
        if (path.at(depth) != LabelPath.ANY) {
            if (children == null) {
                children = new HashMap<>(2);
            }
            children.computeIfAbsent(path.at(depth), any -> new LabelIndex()).add(path, depth + 1, result);
        } else if (here.isEmpty()) {
            // Most labels have one result, and this set is a tenth of a HashSet.
            here = Set.of(result);
        } else {
            here = here instanceof HashSet ? here : new HashSet<>(here);
            here.add(result);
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
        } else if (here.size() > 1) {
            here.remove(result);
        } else if (here.contains(result)) {
            here = Set.of();
        }
        return here.isEmpty() && children == null;
    }

    void collect(LabelMatcher matcher, int depth, Set<Labelled> found) {
        if (!here.isEmpty()) {
            found.addAll(here);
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

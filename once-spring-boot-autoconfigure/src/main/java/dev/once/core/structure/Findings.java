package dev.once.core.structure;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What one comparison has found and assumed so far. A trial compares two parts on the side, and takes that back if they differ. */
final class Findings {

    /** Two objects, by identity. */
    private record Pair(Object one, Object other) {
        @Override
        public boolean equals(@Nullable Object that) {
            return that instanceof Pair pair && one == pair.one && other == pair.other;
        }

        @Override
        public int hashCode() {
            return 31 * System.identityHashCode(one) + System.identityHashCode(other);
        }
    }

    private enum Trial {
        NONE,
        /** A trial that finds all differences. */
        FULL,
        /** A trial that ends at the first difference. */
        QUICK
    }

    private final Set<Pair> assumed = new HashSet<>();
    private final Deque<Pair> inOrder = new ArrayDeque<>();
    private final List<FieldPath> differences = new ArrayList<>();

    /** Where differences go now: the list of the innermost trial, or else {@link #differences}. */
    private List<FieldPath> current = differences;

    private Trial trial = Trial.NONE;
    private boolean doubtful;

    /** Counts two objects as equal from now on, and tells whether that is new. */
    boolean assumeEqual(Object one, Object other) {
        Pair pair = new Pair(one, other);
        return assumed.add(pair) && inOrder.add(pair);
    }

    void add(FieldPath difference) {
        current.add(difference);
    }

    /** Notes that a difference was passed over which may be a real one. */
    void doubt() {
        doubtful = true;
    }

    /** The differences that were found outside trials. */
    List<FieldPath> differences() {
        return List.copyOf(differences);
    }

    boolean isDoubtful() {
        return doubtful;
    }

    boolean isOnTrial() {
        return trial != Trial.NONE;
    }

    boolean isOnQuickTrial() {
        return trial == Trial.QUICK;
    }

    boolean hasFailedTrial() {
        return isOnQuickTrial() && !current.isEmpty();
    }

    /** Runs a comparison on trial, and returns its differences. A quick one ends at the first. */
    List<FieldPath> attempt(boolean quick, Runnable comparison) {
        List<FieldPath> outer = current;
        boolean wasDoubtful = doubtful;
        Trial outerTrial = trial;
        List<FieldPath> found = new ArrayList<>();
        int known = inOrder.size();
        current = found;
        trial = quick ? Trial.QUICK : Trial.FULL;
        comparison.run();
        doubtful = found.isEmpty() ? doubtful : wasDoubtful;
        current = outer;
        trial = outerTrial;
        while (!found.isEmpty() && inOrder.size() > known) {
            assumed.remove(inOrder.removeLast());
        }
        return found;
    }
}

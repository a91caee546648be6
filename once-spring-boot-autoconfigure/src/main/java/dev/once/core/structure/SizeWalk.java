package dev.once.core.structure;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One estimate of a result that is not small. It goes level by level, and counts each object once.
 *
 * <p>Where a level is too wide, each parent gives a sample of its children, and a child in the sample stands for those that
 * were passed over. Two things would spoil that. A huge object among small ones would be missed or multiplied, so all children
 * get a quick look, and a large one stands for itself. An object that many point at would be multiplied, so one that is
 * reached twice stands for no more than the nearest part that both ways lead through.
 */
final class SizeWalk {

    /** A level with more references than this is sampled. */
    private static final int WIDE = 8192;

    private static final int SAMPLE = 1024;
    private static final int MAX_PARTS = 100_000;

    /** How many references of one level are read to draw its sample. */
    private static final int MAX_READ = 1_000_000;

    private static final int LARGE = 4096;
    private static final int LOOK_DEPTH = 3;
    private static final int MAX_LOOKS = 200_000;

    private static final class Part {
        final Object value;
        final ObjectShape shape;
        final @Nullable Part parent;
        final int level;

        /** For how many objects it stands. */
        double weight;

        Part(Object value, ObjectShape shape, @Nullable Part parent, double weight) {
            this.value = value;
            this.shape = shape;
            this.parent = parent;
            this.level = parent == null ? 0 : parent.level + 1;
            this.weight = weight;
        }
    }

    private final ObjectShapes shapes;
    private final IdentityHashMap<Object, Part> seen = new IdentityHashMap<>();

    /** With a fixed seed, so that equal results get equal estimates. */
    private final SplittableRandom random = new SplittableRandom(1);

    private List<Part> next = new ArrayList<>();
    private int looks;

    SizeWalk(ObjectShapes shapes) {
        this.shapes = shapes;
    }

    long bytesOf(Object result) {
        double bytes = 0;
        add(result, null, 1);
        while (!next.isEmpty()) {
            List<Part> parents = new ArrayList<>();
            long references = 0;
            for (Part part : next) {
                bytes += part.weight * (double) part.shape.ownBytes(part.value);
                if (!part.shape.isLeaf()) {
                    parents.add(part);
                    references += part.shape.childCount(part.value);
                }
            }
            next = new ArrayList<>();
            int quota = references <= WIDE ? WIDE : Math.max(1, SAMPLE / parents.size());
            for (int i = 0; i < parents.size() && seen.size() < MAX_PARTS; i++) {
                open(parents.get(i), quota, MAX_READ / parents.size());
            }
        }
        // Far beyond any heap, and far from overflowing a sum.
        return (long) Math.min(bytes, 1e13);
    }

    private void open(Part parent, int quota, int mostRead) {
        long count = parent.shape.childCount(parent.value);
        if (count <= quota) {
            parent.shape.forEachChild(parent.value, count, child -> add(child, parent, parent.weight));
        } else {
            long read = Math.min(count, Math.max(quota, mostRead));
            parent.shape.forEachChild(parent.value, read, new Sample(parent, quota, read, count));
        }
    }

    private void add(@Nullable Object value, @Nullable Part parent, double weight) {
        ObjectShape shape = value == null ? ObjectShape.SHARED : shapes.of(value);
        if (value == null || shape == ObjectShape.SHARED) {
            return;
        }
        Part part = new Part(value, shape, parent, weight);
        Part known = seen.putIfAbsent(value, part);
        if (known == null) {
            next.add(part);
        } else if (known.level == part.level && known.weight > 1) {
            known.weight = Math.min(known.weight, weightOfFork(known.parent, parent));
        }
    }

    /** The weight of the nearest common ancestor of two parts of one level. */
    private static double weightOfFork(@Nullable Part first, @Nullable Part second) {
        Part one = first;
        Part other = second;
        while (one != null && other != null && one != other && one.weight > 1) {
            one = one.parent;
            other = other.parent;
        }
        return one == null ? 1 : one.weight;
    }

    /** Adds the large objects at or just below a child, as children of its parent. */
    private void lookForLarge(@Nullable Object value, Part parent, int depth) {
        if (value == null || looks >= MAX_LOOKS) {
            return;
        }
        looks++;
        ObjectShape shape = shapes.of(value);
        if (shape.ownBytes(value) >= LARGE) {
            add(value, parent, parent.weight);
        } else if (depth < LOOK_DEPTH && !shape.isLeaf() && !shape.isSlowToOpen() && value != parent.value) {
            shape.forEachChild(value, 32, child -> lookForLarge(child, parent, depth + 1));
        }
    }

    /** Picks one child at random from each of equal stretches, so that a pattern in a collection does not mislead. */
    private final class Sample implements Consumer<@Nullable Object> {
        private final Part parent;
        private final double stretch;
        private final double weight;
        private long index;
        private int picked;
        private long pick;

        Sample(Part parent, int quota, long read, long count) {
            this.parent = parent;
            this.stretch = (double) read / quota;
            this.weight = parent.weight * (double) count / quota;
            this.pick = (long) (stretch * random.nextDouble());
        }

        @Override
        public void accept(@Nullable Object child) {
            lookForLarge(child, parent, 0);
            if (index++ >= pick) {
                add(child, parent, weight);
                pick = (long) (stretch * (++picked + random.nextDouble()));
            }
        }
    }
}

package dev.once.core.structure;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that an object holds, with no agent, {@code --add-opens} or {@code Unsafe}. It loads nothing, throws
 * nothing and takes bounded time. It stops at singleton beans, proxies, resources, classes and their loaders.
 */
public final class SizeEstimator {

    /** Up to this size it is not worth finding out which parts are reached twice. */
    private static final int SMALL = 512;

    private final ObjectShapes shapes;

    public SizeEstimator(EntitySupport entities) {
        this.shapes = new ObjectShapes(entities);
    }

    public long bytesOf(@Nullable Object value) {
        if (value == null) {
            return 0;
        }
        long common = JdkSizes.ofCommon(value);
        if (common > 0) {
            return common;
        }
        ObjectShape shape = shapes.of(value);
        if (shape.isLeaf()) {
            return shape.ownBytes(value);
        }
        long flat = shape.flatBytes(value);
        if (flat > 0 && flat <= SMALL) {
            return flat;
        }
        SmallSum small = new SmallSum();
        small.add(value, shape);
        return small.bytes <= SMALL ? small.bytes : new SizeWalk(shapes).bytesOf(value);
    }

    /** Adds up parts until they are no longer small. Every part adds some bytes, so a cycle ends too. */
    private final class SmallSum implements Consumer<@Nullable Object> {
        private long bytes;

        @Override
        public void accept(@Nullable Object part) {
            if (part != null && bytes <= SMALL) {
                long common = JdkSizes.ofCommon(part);
                if (common > 0) {
                    bytes += common;
                } else {
                    add(part, shapes.of(part));
                }
            }
        }

        void add(Object part, ObjectShape shape) {
            long flat = shape.flatBytes(part);
            if (flat > 0) {
                bytes += flat;
                return;
            }
            bytes += shape.ownBytes(part);
            if (bytes <= SMALL && !shape.isLeaf()) {
                shape.forEachChild(part, SMALL, this);
            }
        }
    }
}

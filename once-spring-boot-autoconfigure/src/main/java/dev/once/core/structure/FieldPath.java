package dev.once.core.structure;

import java.lang.reflect.Field;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a part lies within the second of two results. Its text, as in {@code lines[].price}, holds no index, no map key and
 * no value. It is no record, whose methods would call those of the owner.
 */
public final class FieldPath {

    static final FieldPath ROOT = new FieldPath(null, null, null, 0);

    final @Nullable FieldPath parent;

    /** The object or container that holds the part. */
    final @Nullable Object owner;

    /** {@code null} for an element. */
    final @Nullable Field field;

    /** An element's place in the order in which its container iterates. That also stands for a map's key. */
    final int index;

    final int depth;

    private FieldPath(@Nullable FieldPath parent, @Nullable Object owner, @Nullable Field field, int index) {
        this.parent = parent;
        this.owner = owner;
        this.field = field;
        this.index = index;
        this.depth = parent == null ? 0 : parent.depth + 1;
    }

    FieldPath field(Object object, Field next) {
        return new FieldPath(this, object, next, 0);
    }

    /** The path of an element of the container here, or of an entry's key and value. */
    FieldPath element(Object container, int place) {
        return new FieldPath(this, container, null, place);
    }

    /** This path and each that it lies within. */
    Stream<FieldPath> upwards() {
        return Stream.iterate(this, Objects::nonNull, path -> path.parent);
    }

    /** The nearest field on this path with its class, as in {@code Owner.pets}. */
    String association() {
        if (field != null) {
            return field.getDeclaringClass().getSimpleName() + "." + field.getName();
        }
        return parent == null ? "the result" : parent.association();
    }

    @Override
    public String toString() {
        String before = parent == null ? "" : parent.toString();
        if (field == null) {
            return parent == null ? "" : before + "[]";
        }
        return before.isEmpty() ? field.getName() : before + "." + field.getName();
    }
}

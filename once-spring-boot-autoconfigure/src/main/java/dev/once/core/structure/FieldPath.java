package dev.once.core.structure;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** Where a part lies within a result, as in {@code lines[].price}. It holds no index, no map key and no value. */
record FieldPath(@Nullable FieldPath parent, @Nullable Field field, int depth) {

    static final FieldPath ROOT = new FieldPath(null, null, 0);

    FieldPath field(Field next) {
        return new FieldPath(this, next, depth + 1);
    }

    /** The path of any element, key or value of the container here. */
    FieldPath element() {
        return new FieldPath(this, null, depth + 1);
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

package dev.once.core.key;

import dev.once.core.support.Warnings;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One bounded pass over one argument, which hashes it or takes its snapshot. Both give the same hash. */
final class ArgumentWalker {

    private static final int MAX_DEPTH = 32;
    private static final int MAX_ELEMENTS = 100_000;

    private int elements;

    /** Spreads a hash, so that small changes to neighbouring parts do not cancel out. */
    private static int mix(int hash) {
        int mixed = (hash ^ (hash >>> 16)) * 0x85ebca6b;
        return mixed ^ (mixed >>> 13);
    }

    static int append(int hash, int part) {
        return (hash + mix(part)) * 0x9e3779b1 + 1;
    }

    static int hashOf(@Nullable Object value) {
        return EqualityKind.of(value) == EqualityKind.SCALAR
                ? Objects.hashCode(value)
                : new ArgumentWalker().hash(value, 0);
    }

    private int hash(@Nullable Object value, int depth) {
        if (value == null) {
            return 0;
        }
        EqualityKind equality = EqualityKind.of(value);
        if (equality == EqualityKind.SHARED) {
            throw shared(value);
        }
        if (equality == EqualityKind.FLAT) {
            count(value.getClass().isArray() ? Array.getLength(value) : 0);
            return Arrays.deepHashCode(new Object[] {Snapshot.Flat.contentOf(value)});
        }
        if (!Containers.isContainer(value)) {
            return value.hashCode();
        }
        int inner = descend(value, depth);
        int hash = 1;
        for (Iterator<?> each = Containers.elements(value); each.hasNext(); ) {
            count(value instanceof Containers.Pair ? 0 : 1);
            hash = combine(equality, hash, hash(each.next(), inner));
        }
        return finish(value, hash);
    }

    /** A value equal to this one that later changes do not reach, as far as its kind allows. */
    @Nullable
    Object freeze(@Nullable Object value, int depth, Warnings warnings) {
        EqualityKind equality = EqualityKind.of(value);
        if (value == null || equality == EqualityKind.SCALAR) {
            return value;
        }
        if (equality == EqualityKind.FLAT) {
            Object copy = copy(value);
            return new Snapshot.Flat(copy, hash(copy, depth));
        }
        if (!Containers.isContainer(value)) {
            inspect(value, equality, depth, warnings);
            return value;
        }
        int inner = descend(value, depth);
        List<@Nullable Object> items = new ArrayList<>();
        int hash = 1;
        for (Iterator<?> each = Containers.elements(value); each.hasNext(); ) {
            count(value instanceof Containers.Pair ? 0 : 1);
            Object item = freeze(each.next(), inner, warnings);
            items.add(item);
            hash = combine(equality, hash, Objects.hashCode(item));
        }
        return equality == EqualityKind.UNORDERED
                ? new Snapshot.Unordered(value, items, finish(value, hash))
                : new Snapshot.Ordered(value, items, finish(value, hash));
    }

    private void inspect(Object value, EqualityKind equality, int depth, Warnings warnings) {
        if (equality == EqualityKind.SHARED) {
            throw shared(value);
        }
        if (equality == EqualityKind.IDENTITY || value.getClass().isArray()) {
            String type = value.getClass().getTypeName();
            warnings.once(
                    type,
                    "compares its " + type + " by identity, because that class has no equals. Equal "
                            + "copies miss, and a changed object gets its old result. Give it equals and hashCode, or "
                            + "key on its id");
        }
        if (value instanceof Record && equality != EqualityKind.SCALAR) {
            inspectComponents(value, descend(value, depth), warnings);
        }
    }

    /** A record's {@code equals} asks its components, so a scoped proxy or an array among them spoils the key too. */
    private void inspectComponents(Object record, int depth, Warnings warnings) {
        for (Field field : record.getClass().getDeclaredFields()) {
            try {
                Object component =
                        !Modifier.isStatic(field.getModifiers()) && field.trySetAccessible() ? field.get(record) : null;
                if (component != null) {
                    inspect(component, EqualityKind.of(component), depth, warnings);
                }
            } catch (IllegalAccessException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private static int combine(EqualityKind equality, int hash, int part) {
        return equality == EqualityKind.UNORDERED ? hash + mix(part) : append(hash, part);
    }

    private static int finish(Object container, int hash) {
        return Snapshot.originOf(container) == null ? hash : append(hash, container.hashCode());
    }

    private static int descend(Object container, int depth) {
        if (container instanceof Containers.Pair) {
            return depth;
        }
        if (depth == MAX_DEPTH) {
            throw new UnusableKeyException("is nested deeper than " + MAX_DEPTH + " levels, or contains itself");
        }
        return depth + 1;
    }

    private void count(int more) {
        if (more > MAX_ELEMENTS - elements) {
            throw new UnusableKeyException("holds more than 100,000 elements");
        }
        elements += more;
    }

    @SuppressWarnings("JavaUtilDate") // Users pass them.
    private static Object copy(Object flat) {
        if (!flat.getClass().isArray()) {
            return flat instanceof Date date ? date.clone() : flat;
        }
        int length = Array.getLength(flat);
        Object copy = Array.newInstance(flat.getClass().getComponentType(), length);
        System.arraycopy(flat, 0, copy, 0, length);
        return copy;
    }

    private static UnusableKeyException shared(Object value) {
        return new UnusableKeyException(
                "is a scoped proxy or a servlet object (" + value.getClass().getName()
                        + "), and one such object stands for every user",
                true);
    }
}

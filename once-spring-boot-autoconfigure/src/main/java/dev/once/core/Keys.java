package dev.once.core;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes keys. A key is {@code null} when its call cannot be memoized, and one warning has then said why. */
public final class Keys {

    private enum Constant {
        NO_ARGUMENTS,
        NULL
    }

    /** A key and the {@code varyBy} values beside it. */
    record Varied(Object base, Object ambient) {}

    private Keys() {}

    /** The key of these values for a look-up. It copies nothing, and an only value that is immutable is its own key. */
    public static @Nullable Object of(@Nullable Object[] values, MemoMethod method) {
        if (values.length == 0) {
            return Constant.NO_ARGUMENTS;
        }
        if (values.length == 1 && Shape.of(values[0]) == Shape.SCALAR) {
            return Objects.requireNonNullElse(values[0], Constant.NULL);
        }
        try {
            return Key.probe(values);
        } catch (RuntimeException | StackOverflowError e) {
            return refuse(e, method);
        }
    }

    /** As {@link #of}, for one value. */
    public static @Nullable Object ofOne(@Nullable Object value, MemoMethod method) {
        return value != null && Shape.of(value) == Shape.SCALAR ? value : of(new @Nullable Object[] {value}, method);
    }

    /** Adds {@code varyBy} values to a key. */
    public static @Nullable Object vary(Object key, @Nullable Object[] ambient, MemoMethod method) {
        Object values = of(ambient, method);
        return values == null ? null : new Varied(key, values);
    }

    /** The values of a key that is not frozen: a list of its own, and then one of its {@code varyBy} values. */
    public static List<List<@Nullable Object>> values(Object key) {
        return key instanceof Varied varied
                ? List.of(parts(varied.base()), parts(varied.ambient()))
                : List.of(parts(key), List.of());
    }

    private static List<@Nullable Object> parts(Object key) {
        if (key instanceof Key several) {
            return Arrays.asList(several.parts());
        }
        return key == Constant.NO_ARGUMENTS ? List.of() : Collections.singletonList(key == Constant.NULL ? null : key);
    }

    /** Whether a value is a collection, map or {@code Optional} that is compared by its elements and nothing else. */
    public static boolean isOnlyItsElements(Object value) {
        return Containers.isContainer(value) && !Shape.hasOwnEquality(value);
    }

    /** The key of these values, safe to keep; empty if no call with them is memoized. */
    public static Set<Object> frozen(@Nullable Object[] values, MemoMethod method) {
        Object probe = of(values, method);
        Object key = probe == null ? null : freeze(probe, method);
        return key == null ? Set.of() : Set.of(key);
    }

    /** An equal key that is safe to keep. */
    static @Nullable Object freeze(Object key, MemoMethod method) {
        if (key instanceof Varied varied) {
            Object base = freeze(varied.base(), method);
            Object ambient = freeze(varied.ambient(), method);
            return base == null || ambient == null ? null : new Varied(base, ambient);
        }
        try {
            return key instanceof Key several ? several.freeze(method) : key;
        } catch (RuntimeException | StackOverflowError e) {
            return refuse(e, method);
        }
    }

    /** A key without its {@code varyBy} values. */
    static Object base(Object key) {
        return key instanceof Varied varied ? varied.base() : key;
    }

    private static @Nullable Object refuse(Throwable cause, MemoMethod method) {
        String reason = cause instanceof Unkeyable
                ? String.valueOf(cause.getMessage())
                : "threw " + cause.getClass().getName() + " while it was hashed";
        method.warnOnce(
                reason,
                "is not memoized when an argument " + reason
                        + ". Pass the values that matter, or name them in a key expression");
        return null;
    }
}

package dev.once.core.key;

import dev.once.support.Warnings;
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
    record Varied(Object base, Object subscriber) {}

    private Keys() {}

    /** The key of these values for a look-up. It copies nothing, and an only value that is immutable is its own key. */
    public static @Nullable Object of(@Nullable Object[] values, Warnings warnings) {
        if (values.length == 0) {
            return Constant.NO_ARGUMENTS;
        }
        if (values.length == 1 && EqualityKind.of(values[0]) == EqualityKind.SCALAR) {
            return Objects.requireNonNullElse(values[0], Constant.NULL);
        }
        try {
            return CompositeKey.probe(values);
        } catch (RuntimeException | StackOverflowError e) {
            return refuse(e, warnings);
        }
    }

    /** As {@link #of}, for one value. */
    public static @Nullable Object ofOne(@Nullable Object value, Warnings warnings) {
        return value != null && EqualityKind.of(value) == EqualityKind.SCALAR
                ? value
                : of(new @Nullable Object[] {value}, warnings);
    }

    /** Adds {@code varyBy} values to a key. */
    public static @Nullable Object vary(Object key, @Nullable Object[] subscriber, Warnings warnings) {
        Object values = of(subscriber, warnings);
        return values == null ? null : new Varied(key, values);
    }

    /** The values of a key that is not frozen: a list of its own, and then one of its {@code varyBy} values. */
    public static List<List<@Nullable Object>> values(Object key) {
        return key instanceof Varied varied
                ? List.of(parts(varied.base()), parts(varied.subscriber()))
                : List.of(parts(key), List.of());
    }

    private static List<@Nullable Object> parts(Object key) {
        if (key instanceof CompositeKey several) {
            return Arrays.asList(several.parts());
        }
        return key == Constant.NO_ARGUMENTS ? List.of() : Collections.singletonList(key == Constant.NULL ? null : key);
    }

    /** Whether a value is a collection, map or {@code Optional} that is compared by its elements and nothing else. */
    public static boolean isOnlyItsElements(Object value) {
        return Containers.isContainer(value) && !EqualityKind.hasOwnEquality(value);
    }

    /** The key of these values, safe to keep; empty if no call with them is memoized. */
    public static Set<Object> frozen(@Nullable Object[] values, Warnings warnings) {
        Object probe = of(values, warnings);
        Object key = probe == null ? null : freeze(probe, warnings);
        return key == null ? Set.of() : Set.of(key);
    }

    /** An equal key that is safe to keep. */
    public static @Nullable Object freeze(Object key, Warnings warnings) {
        if (key instanceof Varied varied) {
            Object base = freeze(varied.base(), warnings);
            Object subscriber = freeze(varied.subscriber(), warnings);
            return base == null || subscriber == null ? null : new Varied(base, subscriber);
        }
        try {
            return key instanceof CompositeKey several ? several.freeze(warnings) : key;
        } catch (RuntimeException | StackOverflowError e) {
            return refuse(e, warnings);
        }
    }

    /** A key without its {@code varyBy} values. */
    static Object base(Object key) {
        return key instanceof Varied varied ? varied.base() : key;
    }

    private static @Nullable Object refuse(Throwable cause, Warnings warnings) {
        String reason = cause instanceof UnusableKeyException
                ? String.valueOf(cause.getMessage())
                : "threw " + cause.getClass().getName() + " while it was hashed";
        warnings.once(
                reason,
                "is not memoized when an argument " + reason
                        + ". Pass the values that matter, or name them in a key expression");
        return null;
    }
}

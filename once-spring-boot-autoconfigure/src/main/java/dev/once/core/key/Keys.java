package dev.once.core.key;

import dev.once.core.support.BypassReason;
import dev.once.core.support.Warnings;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes keys. A call that cannot be memoized gets a {@link NoKey}, and one warning has then said why. */
public final class Keys {
    enum Constant {
        NO_ARGUMENTS,
        NULL
    }

    /** A key with {@code varyBy} values. {@code learned} is their number if they were learned, and 0 if they were declared. */
    private record Varied(Object base, Object values, int learned) {
        // By hand, since the compiler's sum makes "SKU-1" of one user collide with "SKU-2" of another.
        @Override
        public int hashCode() {
            return ArgumentWalker.append(base.hashCode(), values.hashCode());
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Varied varied
                    && learned == varied.learned
                    && base.equals(varied.base)
                    && values.equals(varied.values);
        }
    }

    private Keys() {}

    /** The key of these values for a look-up. It copies nothing, and an only value that is immutable is its own key. */
    public static Object of(@Nullable Object[] values, Warnings warnings) {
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
    public static Object ofOne(@Nullable Object value, Warnings warnings) {
        return value != null && EqualityKind.of(value) == EqualityKind.SCALAR
                ? value
                : of(new @Nullable Object[] {value}, warnings);
    }

    /** Adds the declared {@code varyBy} values to a key, or after them the learned ones. */
    public static Object vary(Object key, @Nullable Object[] values, boolean learned, Warnings warnings) {
        Object beside = of(values, warnings);
        return beside instanceof NoKey ? beside : new Varied(key, beside, learned ? values.length : 0);
    }

    /** As {@link #vary}, for one value. */
    public static Object varyByOne(Object key, Object value, boolean learned, Warnings warnings) {
        Object beside = ofOne(value, warnings);
        return beside instanceof NoKey ? beside : new Varied(key, beside, learned ? 1 : 0);
    }

    /** How many learned values a key holds. */
    public static int learnedCount(Object key) {
        return key instanceof Varied varied ? varied.learned() : 0;
    }

    /** A key without its learned values. */
    public static Object declared(Object key) {
        return key instanceof Varied varied && varied.learned() > 0 ? varied.base() : key;
    }

    /** A key without any {@code varyBy} values. */
    public static Object base(Object key) {
        return key instanceof Varied varied ? base(varied.base()) : key;
    }

    public static boolean isVaried(Object key) {
        return key instanceof Varied;
    }

    /** The values of a key that is not frozen: lists of its own, of its declared {@code varyBy} values, and of any learned ones. */
    public static List<List<@Nullable Object>> values(Object key) {
        if (!(key instanceof Varied varied)) {
            return List.of(parts(key), List.of());
        }
        List<List<@Nullable Object>> inner = values(varied.base());
        return varied.learned() == 0
                ? List.of(inner.get(0), parts(varied.values()))
                : List.of(inner.get(0), inner.get(1), parts(varied.values()));
    }

    static List<@Nullable Object> parts(Object key) {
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
        Object key = freeze(of(values, warnings), warnings);
        return key instanceof NoKey ? Set.of() : Set.of(key);
    }

    /** An equal key that is safe to keep. */
    public static Object freeze(Object key, Warnings warnings) {
        if (key instanceof Varied varied) {
            Object base = freeze(varied.base(), warnings);
            Object values = freeze(varied.values(), warnings);
            if (base instanceof NoKey || values instanceof NoKey) {
                return base instanceof NoKey ? base : values;
            }
            return new Varied(base, values, varied.learned());
        }
        try {
            return key instanceof CompositeKey several ? several.freeze(warnings) : key;
        } catch (RuntimeException | StackOverflowError e) {
            return refuse(e, warnings);
        }
    }

    private static NoKey refuse(Throwable cause, Warnings warnings) {
        String reason = cause instanceof UnusableKeyException
                ? String.valueOf(cause.getMessage())
                : "threw " + cause.getClass().getName() + " while it was hashed";
        warnings.once(
                reason,
                "is not memoized when an argument " + reason
                        + ". Pass the values that matter, or name them in a key expression");
        boolean request = cause instanceof UnusableKeyException unusable && unusable.standsForRequest();
        return new NoKey(BypassReason.UNUSABLE_ARGUMENT, request ? NoKey.REQUEST : null);
    }
}

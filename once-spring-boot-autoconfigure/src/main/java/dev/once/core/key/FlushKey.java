package dev.once.core.key;

import java.lang.reflect.Array;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One reading of a {@code @OnceFlush} key, copied so that later changes do not reach it. */
public sealed interface FlushKey {
    int MAX_VALUES = 100_000;

    /** An immutable value, or {@code null}. */
    record One(@Nullable Object value) implements FlushKey {}

    /** A collection or an array. A list may also be one tuple. */
    record Several(List<FlushKey> items, boolean isList) implements FlushKey {}

    /** Anything else, and a reading that failed. */
    record Unusable() implements FlushKey {}

    static FlushKey of(@Nullable Object value) {
        return of(value, 2);
    }

    private static FlushKey of(@Nullable Object value, int levels) {
        if (EqualityKind.of(value) == EqualityKind.SCALAR) {
            return new One(value);
        }
        // Bytes and characters are one value, not several.
        boolean array =
                value != null && value.getClass().isArray() && !(value instanceof byte[] || value instanceof char[]);
        if (levels == 0 || !(array || value instanceof Collection)) {
            return new Unusable();
        }
        Stream<?> elements = value instanceof Collection<?> several
                ? several.stream()
                : IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i));
        List<FlushKey> items =
                elements.limit(MAX_VALUES + 1).map(item -> of(item, levels - 1)).toList();
        return items.size() > MAX_VALUES ? new Unusable() : new Several(items, value instanceof List);
    }
}

package dev.once.core.key;

import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One view of arrays, collections, maps, {@code Optional} and their snapshots. */
final class Containers {

    /** A map's entry. It is no level of nesting. */
    record Pair(@Nullable Object key, @Nullable Object value) {}

    private Containers() {}

    /** What two containers must share, beside their elements, to be equal. */
    static Class<?> kind(Object container) {
        if (container instanceof Snapshot snapshot) {
            return snapshot.kind();
        }
        if (container instanceof Pair || EqualityKind.hasOwnEquality(container)) {
            return container.getClass();
        }
        if (container instanceof List) {
            return List.class;
        }
        if (container instanceof Set) {
            return Set.class;
        }
        return container instanceof Map ? Map.class : container.getClass();
    }

    /** The elements, not copied. */
    static Iterator<?> elements(Object container) {
        if (container instanceof Snapshot snapshot) {
            return snapshot.items.iterator();
        }
        if (container instanceof Object[] array) {
            return Arrays.asList(array).iterator();
        }
        if (container instanceof Pair pair) {
            return Arrays.asList(pair.key(), pair.value()).iterator();
        }
        if (container instanceof Optional<?> optional) {
            return optional.stream().iterator();
        }
        if (container instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .map(e -> new Pair(e.getKey(), e.getValue()))
                    .iterator();
        }
        return (container instanceof Collection<?> collection ? collection : Addresses.partsOf(container)).iterator();
    }

    static boolean isContainer(@Nullable Object value) {
        EqualityKind equality = EqualityKind.of(value);
        return equality == EqualityKind.ORDERED || equality == EqualityKind.UNORDERED || value instanceof Pair;
    }
}

package dev.once.cluster.codec;

import dev.once.core.key.Keys;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Compares a result with what came back from JSON. It reads fields, since {@code equals} may be absent or look at an id alone. */
final class RoundTripCheck {

    private RoundTripCheck() {}

    static boolean test(@Nullable Object value, @Nullable Object copy) {
        if (value == null || copy == null) {
            return value == copy;
        }
        if (comparator(value) != null && !Objects.equals(comparator(value), comparator(copy))) {
            return false;
        }
        if ((value instanceof Map || value instanceof Collection)
                && !isPlain(value)
                && !(value.getClass() == copy.getClass() && fields(value, copy))) {
            return false;
        }
        if (value instanceof Map<?, ?> map && copy instanceof Map<?, ?> other) {
            return (elements(map.keySet(), other.keySet()) && elements(map.values(), other.values()))
                    || (copy.getClass() == HashMap.class && map.equals(other));
        }
        if (value instanceof Collection<?> collection && copy instanceof Collection<?> other) {
            return elements(collection, other) || (copy.getClass() == HashSet.class && value.equals(copy));
        }
        if (value.getClass() != copy.getClass()) {
            return false;
        }
        if (value instanceof Optional<?> optional) {
            return test(optional.orElse(null), ((Optional<?>) copy).orElse(null));
        }
        if (value instanceof Object[] array) {
            return elements(Arrays.asList(array), Arrays.asList((Object[]) copy));
        }
        if (value.getClass().isArray() || value instanceof Enum || TypeShape.isJdk(value.getClass())) {
            return Objects.deepEquals(value, copy);
        }
        return fields(value, copy);
    }

    /** Any other container may have fields, or a way to look keys up, that its elements do not show. */
    private static boolean isPlain(Object container) {
        String name = container.getClass().getName();
        return Keys.isOnlyItsElements(container)
                && Stream.of("java.", "kotlin.collections.", "com.google.common.collect.")
                        .anyMatch(name::startsWith);
    }

    /** JSON loses a comparator, and with it how a sorted set or map looks its keys up. */
    private static @Nullable Object comparator(Object value) {
        if (value instanceof SortedMap<?, ?> map) {
            return map.comparator();
        }
        return value instanceof SortedSet<?> set ? set.comparator() : null;
    }

    private static boolean elements(Collection<?> values, Collection<?> copies) {
        Iterator<?> each = copies.iterator();
        return values.size() == copies.size() && values.stream().allMatch(value -> test(value, each.next()));
    }

    private static boolean fields(Object value, Object copy) {
        return Stream.<Class<?>>iterate(value.getClass(), type -> !TypeShape.isJdk(type), Class::getSuperclass)
                .flatMap(TypeShape::stateOf)
                .allMatch(field -> field.trySetAccessible()
                        && test(ReflectionUtils.getField(field, value), ReflectionUtils.getField(field, copy)));
    }
}

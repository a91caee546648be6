package dev.once.integration.redis.codec;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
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
        if (value instanceof Map<?, ?> map && copy instanceof Map<?, ?> other) {
            return behaveAlike(map, other) && entries(map, other);
        }
        if (value instanceof Collection<?> collection && copy instanceof Collection<?> other) {
            return behaveAlike(collection, other) && elements(collection, inOrderOf(collection, other));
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
        // What a class inherits from the JDK cannot be read.
        return instanceFields(jdkBase(value.getClass())).findAny().isEmpty() && fields(value, copy);
    }

    /** Whether two containers with the same elements are the same to their callers. */
    private static boolean behaveAlike(Object value, Object copy) {
        if (PlainContainers.isPlain(value)) {
            return true;
        }
        if (value.getClass() != copy.getClass()) {
            return false;
        }
        if (value instanceof SortedMap || value instanceof SortedSet) {
            return Objects.equals(PlainContainers.comparator(value), PlainContainers.comparator(copy))
                    && fields(value, copy);
        }
        return !TypeShape.isJdk(value.getClass()) && fields(value, copy);
    }

    private static boolean entries(Map<?, ?> map, Map<?, ?> other) {
        if (map.getClass() != HashMap.class || other.getClass() != HashMap.class) {
            return elements(map.keySet(), other.keySet()) && elements(map.values(), other.values());
        }
        Collection<?> keys = matching(map.keySet(), other.keySet());
        return elements(map.keySet(), keys)
                && elements(map.values(), keys.stream().map(other::get).toList());
    }

    /** Two hash sets of different capacity list the same elements in different orders, and promise none. */
    private static Collection<?> inOrderOf(Collection<?> values, Collection<?> copies) {
        return values.getClass() == HashSet.class && copies.getClass() == HashSet.class
                ? matching((Set<?>) values, (Set<?>) copies)
                : copies;
    }

    /** For each value, the copy that equals it. The copies as they are, if they do not pair off. */
    private static Collection<?> matching(Set<?> values, Set<?> copies) {
        Map<Object, Object> byValue = new HashMap<>();
        copies.forEach(copy -> byValue.put(copy, copy));
        return values.equals(copies) ? values.stream().map(byValue::get).toList() : copies;
    }

    private static boolean elements(Collection<?> values, Collection<?> copies) {
        Iterator<?> each = copies.iterator();
        return values.size() == copies.size() && values.stream().allMatch(value -> test(value, each.next()));
    }

    private static boolean fields(Object value, Object copy) {
        return Stream.<Class<?>>iterate(value.getClass(), type -> !TypeShape.isJdk(type), Class::getSuperclass)
                .flatMap(RoundTripCheck::instanceFields)
                .allMatch(field -> field.trySetAccessible()
                        && test(ReflectionUtils.getField(field, value), ReflectionUtils.getField(field, copy)));
    }

    /** Also the transient ones: JSON leaves them out, but a caller sees them. */
    private static Stream<Field> instanceFields(Class<?> type) {
        return Stream.of(type.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()) && !field.isSynthetic());
    }

    private static Class<?> jdkBase(Class<?> type) {
        return TypeShape.isJdk(type) ? type : jdkBase(type.getSuperclass());
    }
}

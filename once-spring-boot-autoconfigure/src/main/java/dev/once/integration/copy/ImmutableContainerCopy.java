package dev.once.integration.copy;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Copies an {@code Optional}, or what {@code List.of}, {@code Set.of} and {@code Map.of} make. One that holds nothing which can change is shared. */
final class ImmutableContainerCopy {

    private static final Set<Class<?>> TYPES = Stream.of(
                    Optional.empty(), List.of(), List.of(1), Set.of(), Set.of(1), Map.of(), Map.of(1, 1))
            .map(Object::getClass)
            .collect(Collectors.toUnmodifiableSet());

    private ImmutableContainerCopy() {}

    static boolean supports(Class<?> type) {
        return TYPES.contains(type);
    }

    @SuppressWarnings("ReferenceEquality")
    static Object copy(CopyingKryo kryo, Object original) {
        Object[] parts = partsOf(original);
        boolean changed = false;
        for (int i = 0; i < parts.length; i++) {
            Object part = parts[i];
            parts[i] = kryo.copy(part);
            changed |= parts[i] != part;
        }
        if (!changed) {
            return original;
        }
        if (original instanceof Map) {
            Map<Object, Object> map = new HashMap<>();
            for (int i = 0; i < parts.length; i += 2) {
                map.put(parts[i], parts[i + 1]);
            }
            return Map.copyOf(map);
        }
        if (original instanceof Optional) {
            return Optional.of(parts[0]);
        }
        // Unlike List.of, this takes null.
        return original instanceof Set ? Set.of(parts) : Stream.of(parts).toList();
    }

    private static Object[] partsOf(Object container) {
        if (container instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
                    .toArray();
        }
        return container instanceof Optional<?> optional
                ? optional.stream().toArray()
                : ((Collection<?>) container).toArray();
    }
}

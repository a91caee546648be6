package dev.once.spring.key;

import dev.once.core.key.Keys;
import java.lang.reflect.Constructor;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.core.convert.ConversionException;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.util.ClassUtils;
import org.springframework.util.ObjectUtils;

/** The type of a key, down to what it holds, and the way to give another value that type. */
sealed interface KeyForm {

    int MAX_DEPTH = 4;

    /** The class or interface of such keys. */
    Class<?> kind();

    /** As {@link #convert}, for a value of another form. */
    @Nullable
    List<@Nullable Object> adapt(Object value);

    /** The value in this form; nothing if no such key can mean it; {@code null} if there is no telling. */
    default @Nullable List<@Nullable Object> convert(@Nullable Object value) {
        if (value == null) {
            return Collections.singletonList(kind() == Optional.class ? Optional.empty() : null);
        }
        return equals(of(value, 0)) ? List.of(value) : adapt(value);
    }

    static KeyForm of(@Nullable Object value, int depth) {
        if (value == null || depth == MAX_DEPTH) {
            return new Single(value == null ? Void.class : value.getClass());
        }
        Stream<?> contents;
        Class<?> kind = value.getClass();
        if (value instanceof Map<?, ?> map) {
            contents = Stream.concat(map.keySet().stream(), map.values().stream());
        } else if (value instanceof Collection<?> several) {
            contents = several.stream();
        } else if (value instanceof Object[] array) {
            contents = Arrays.stream(array);
        } else if (value instanceof Optional<?> optional) {
            contents = optional.stream();
        } else if (kind.isArray() || value instanceof Date) {
            // These are keys by their exact class too: a Timestamp is no key for a Date.
            return new Holder(kind, Set.of(new Single(kind)));
        } else {
            return new Single(value instanceof Enum<?> constant ? constant.getDeclaringClass() : kind);
        }
        // A JPA entity's list, for one, is not the same key as an ArrayList with its elements.
        Class<?> shared = Stream.<Class<?>>of(List.class, Set.class, Map.class)
                .filter(type -> type.isInstance(value) && Keys.isOnlyItsElements(value))
                .findFirst()
                .orElse(kind);
        return new Holder(shared, contents.map(each -> of(each, depth + 1)).collect(Collectors.toSet()));
    }

    /** As {@link #convert}, for values that make one key together. */
    private static @Nullable List<@Nullable Object> convertEach(
            Collection<?> values, List<KeyForm> forms, Function<List<@Nullable Object>, Object> join) {
        List<@Nullable Object> converted = new ArrayList<>();
        int index = 0;
        for (Object value : values) {
            List<@Nullable Object> one = forms.get(index++).convert(value);
            if (one == null) {
                return null;
            }
            converted.addAll(one);
        }
        return converted.size() == index ? List.of(join.apply(converted)) : List.of();
    }

    /** A value that holds no others. */
    record Single(Class<?> kind) implements KeyForm {

        private static final Set<Class<?>> WHOLE_NUMBERS =
                Set.of(Byte.class, Short.class, Integer.class, Long.class, BigInteger.class);

        @Override
        public @Nullable List<@Nullable Object> adapt(Object value) {
            if (value instanceof Optional<?> optional) {
                return convert(optional.orElse(null));
            }
            if (kind == Void.class) {
                return List.of();
            }
            if (kind.isInstance(value)) {
                return List.of(value);
            }
            Class<?> simple = kind.isRecord() && kind.getRecordComponents().length == 1
                    ? kind.getRecordComponents()[0].getType()
                    : kind;
            if (!hasOneOutcome(value, ClassUtils.resolvePrimitiveIfNecessary(simple))) {
                return null;
            }
            try {
                // The application's own service may format a number for people to read.
                Object converted = DefaultConversionService.getSharedInstance().convert(value, simple);
                if (simple == kind) {
                    return Collections.singletonList(converted);
                }
                Constructor<?> canonical = kind.getDeclaredConstructor(simple);
                return List.of(BeanUtils.instantiateClass(canonical, converted));
            } catch (ConversionException | NoSuchMethodException noKeyOfThisForm) {
                return null;
            }
        }

        /** Spring converts far more, but a date has many texts and an enum's ordinal need not be its code. */
        private static boolean hasOneOutcome(Object value, Class<?> type) {
            if (value instanceof String) {
                return type == String.class || type == UUID.class || type.isEnum() || WHOLE_NUMBERS.contains(type);
            }
            if (WHOLE_NUMBERS.contains(value.getClass())) {
                return type == String.class || WHOLE_NUMBERS.contains(type);
            }
            return (type.isInstance(value) && of(value, 0) instanceof Single)
                    || (value instanceof UUID && type == String.class);
        }
    }

    /** A container, and the forms of what it holds. */
    record Holder(Class<?> kind, Set<KeyForm> contents) implements KeyForm {

        @Override
        public @Nullable List<@Nullable Object> adapt(Object value) {
            if (contents.size() != 1) {
                return contents.isEmpty() && !ObjectUtils.isEmpty(value) ? List.of() : null;
            }
            KeyForm element = contents.iterator().next();
            if (kind == Optional.class) {
                List<@Nullable Object> held =
                        element.convert(value instanceof Optional<?> own ? own.orElse(null) : value);
                return held == null
                        ? null
                        : held.stream()
                                .<@Nullable Object>map(Optional::ofNullable)
                                .toList();
            }
            if ((kind != List.class && kind != Set.class) || !kind.isInstance(value)) {
                return null;
            }
            Collection<?> several = (Collection<?>) value;
            return convertEach(
                    several,
                    Collections.nCopies(several.size(), element),
                    list -> kind == Set.class ? new HashSet<>(list) : list);
        }
    }

    /** An expression's list of several values, each with a form of its own. */
    record Parts(List<KeyForm> parts) implements KeyForm {

        @Override
        public Class<?> kind() {
            return List.class;
        }

        @Override
        public @Nullable List<@Nullable Object> adapt(Object value) {
            return value instanceof List<?> list && list.size() == parts.size()
                    ? convertEach(list, parts, converted -> converted)
                    : null;
        }
    }
}

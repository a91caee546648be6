package dev.once.aop;

import dev.once.core.Keys;
import java.lang.reflect.Constructor;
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
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.core.convert.ConversionException;
import org.springframework.core.convert.ConversionService;
import org.springframework.util.ClassUtils;

/** The type of a key, down to what it holds, and the way to give another value that type. */
sealed interface KeyForm {

    int MAX_DEPTH = 4;

    /** The class or interface of such keys. */
    Class<?> kind();

    /** A value of another form in this one, or nothing. */
    List<@Nullable Object> adapt(Object value, ConversionService conversions);

    /** The value in this form, or nothing. */
    default List<@Nullable Object> convert(@Nullable Object value, ConversionService conversions) {
        if (value == null) {
            return Collections.singletonList(kind() == Optional.class ? Optional.empty() : null);
        }
        return equals(of(value, 0)) ? List.of(value) : adapt(value, conversions);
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
            contents = Stream.empty();
        } else {
            return new Single(kind);
        }
        // A JPA entity's list, for one, is not the same key as an ArrayList with its elements.
        Class<?> shared = Stream.<Class<?>>of(List.class, Set.class, Map.class)
                .filter(type -> type.isInstance(value) && Keys.isOnlyItsElements(value))
                .findFirst()
                .orElse(kind);
        return new Holder(shared, contents.map(each -> of(each, depth + 1)).collect(Collectors.toSet()));
    }

    private static Optional<List<@Nullable Object>> convertEach(
            Collection<?> values, List<KeyForm> forms, ConversionService conversions) {
        List<@Nullable Object> converted = new ArrayList<>();
        for (Object value : values) {
            if (!converted.addAll(forms.get(converted.size()).convert(value, conversions))) {
                return Optional.empty();
            }
        }
        return Optional.of(converted);
    }

    /** A value that holds no others. */
    record Single(Class<?> kind) implements KeyForm {

        @Override
        public List<@Nullable Object> adapt(Object value, ConversionService conversions) {
            if (kind.isInstance(value)) {
                return List.of(value);
            }
            if (value instanceof Optional<?> optional) {
                return convert(optional.orElse(null), conversions);
            }
            Class<?> simple = kind.isRecord() && kind.getRecordComponents().length == 1
                    ? kind.getRecordComponents()[0].getType()
                    : kind;
            // Spring converts far more, through constructors and toString, but the outcome need not equal any key.
            if (!ClassUtils.isSimpleValueType(value.getClass()) || !ClassUtils.isSimpleValueType(simple)) {
                return List.of();
            }
            try {
                Object converted = conversions.convert(value, simple);
                if (simple == kind) {
                    return Collections.singletonList(converted);
                }
                Constructor<?> canonical = kind.getDeclaredConstructor(simple);
                return List.of(BeanUtils.instantiateClass(canonical, converted));
            } catch (ConversionException | NoSuchMethodException noKeyOfThisForm) {
                return List.of();
            }
        }
    }

    /** A container, and the forms of what it holds. */
    record Holder(Class<?> kind, Set<KeyForm> contents) implements KeyForm {

        @Override
        public List<@Nullable Object> adapt(Object value, ConversionService conversions) {
            if (contents.size() != 1) {
                return List.of();
            }
            KeyForm element = contents.iterator().next();
            if (kind == Optional.class) {
                return element
                        .convert(value instanceof Optional<?> own ? own.orElse(null) : value, conversions)
                        .stream()
                        .<@Nullable Object>map(Optional::ofNullable)
                        .toList();
            }
            if ((kind != List.class && kind != Set.class) || !kind.isInstance(value)) {
                return List.of();
            }
            Collection<?> several = (Collection<?>) value;
            return convertEach(several, Collections.nCopies(several.size(), element), conversions).stream()
                    .<@Nullable Object>map(list -> kind == Set.class ? new HashSet<>(list) : list)
                    .toList();
        }
    }

    /** An expression's list of several values, each with a form of its own. */
    record Parts(List<KeyForm> parts) implements KeyForm {

        @Override
        public Class<?> kind() {
            return List.class;
        }

        @Override
        public List<@Nullable Object> adapt(Object value, ConversionService conversions) {
            return value instanceof List<?> list && list.size() == parts.size()
                    ? convertEach(list, parts, conversions).stream()
                            .<@Nullable Object>map(converted -> converted)
                            .toList()
                    : List.of();
        }
    }
}

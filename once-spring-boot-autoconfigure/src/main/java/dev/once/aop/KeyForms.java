package dev.once.aop;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.ConversionException;
import org.springframework.core.convert.ConversionService;
import org.springframework.util.ClassUtils;

/** The types that a method's keys have had. A flush learns from these that its {@code int} must become a {@code long}. */
final class KeyForms {

    private static final int MAX_FORMS = 64;
    private static final int MAX_PARTS = 16;
    private static final int MAX_DEPTH = 4;

    /** A container: its kind, and the forms of what it holds. */
    private record Holder(Class<?> kind, Set<Object> contents) {}

    /** Each is a class, a {@link Holder}, or for an expression's short list, the list of its parts' forms. */
    private final Set<Object> forms = ConcurrentHashMap.newKeySet();

    /** Notes the type of the only parameter, unless that says too little, as {@code Object} and containers do. */
    void expect(Class<?> parameter) {
        Class<?> type = ClassUtils.resolvePrimitiveIfNecessary(parameter);
        boolean loose = type != Long.class && type.isAssignableFrom(Long.class);
        if (!loose
                && Stream.of(Iterable.class, Map.class, Optional.class, Object[].class)
                        .noneMatch(container -> container.isAssignableFrom(type))) {
            forms.add(type);
        }
    }

    void observe(@Nullable Object value, boolean fromExpression) {
        if (forms.size() <= MAX_FORMS) {
            forms.add(
                    fromExpression && value instanceof List<?> list && list.size() <= MAX_PARTS
                            ? list.stream().map(part -> formOf(part, 0)).toList()
                            : formOf(value, 0));
        }
    }

    boolean isEmpty() {
        return forms.isEmpty();
    }

    /** The value in each form that it can take. There are none if the keys had too many forms to tell. */
    List<@Nullable Object> fit(@Nullable Object value, ConversionService conversions) {
        List<@Nullable Object> fitted = new ArrayList<>();
        for (Object form : forms.size() > MAX_FORMS ? Set.of() : forms) {
            fitted.addAll(convert(value, form, conversions));
        }
        return fitted;
    }

    /** The value in one form, or nothing. */
    private static List<@Nullable Object> convert(@Nullable Object value, Object form, ConversionService conversions) {
        if (value == null && form instanceof Holder holder && holder.kind() == Optional.class) {
            return List.of(Optional.empty());
        }
        if (value == null || form.equals(formOf(value, 0)) || (form instanceof Class<?> own && own.isInstance(value))) {
            return Collections.singletonList(value);
        }
        if (form instanceof Class<?> type && isFaithful(value.getClass(), type)) {
            try {
                return Collections.singletonList(conversions.convert(value, type));
            } catch (ConversionException noKeyOfThisForm) {
                return List.of();
            }
        }
        if (form instanceof List<?> parts && value instanceof List<?> list && list.size() == parts.size()) {
            return convertEach(list, parts, List.class, conversions);
        }
        if (form instanceof Holder holder && holder.contents().size() == 1) {
            Object element = holder.contents().iterator().next();
            if (holder.kind() == Optional.class) {
                Object inner = value instanceof Optional<?> optional ? optional.orElse(null) : value;
                return convertEach(Collections.singleton(inner), List.of(element), Optional.class, conversions);
            }
            if (value instanceof Collection<?> several && holder.kind().isInstance(several)) {
                return convertEach(several, Collections.nCopies(several.size(), element), holder.kind(), conversions);
            }
        }
        return List.of();
    }

    private static List<@Nullable Object> convertEach(
            Collection<?> values, List<?> forms, Class<?> kind, ConversionService conversions) {
        List<@Nullable Object> converted = new ArrayList<>();
        for (Object value : values) {
            if (!converted.addAll(convert(value, forms.get(converted.size()), conversions))) {
                return List.of();
            }
        }
        if (kind == Optional.class) {
            return List.of(Optional.ofNullable(converted.get(0)));
        }
        return kind == List.class || kind == Set.class
                ? List.of(kind == Set.class ? new HashSet<>(converted) : converted)
                : List.of();
    }

    /** Spring converts far more, through constructors and {@code toString}, but the outcome need not equal any key. */
    private static boolean isFaithful(Class<?> from, Class<?> to) {
        return ClassUtils.isSimpleValueType(from)
                && (ClassUtils.isSimpleValueType(to) || (to.isRecord() && to.getRecordComponents().length == 1));
    }

    private static Object formOf(@Nullable Object value, int depth) {
        if (value == null || depth == MAX_DEPTH) {
            return value == null ? Void.class : value.getClass();
        }
        if (value instanceof Map<?, ?> map) {
            return holder(Map.class, Stream.concat(map.keySet().stream(), map.values().stream()), depth);
        }
        if (value instanceof Collection<?> several) {
            Class<?> kind = value instanceof List ? List.class : value.getClass();
            return holder(value instanceof Set ? Set.class : kind, several.stream(), depth);
        }
        if (value instanceof Object[] array) {
            return holder(value.getClass(), Arrays.stream(array), depth);
        }
        return value instanceof Optional<?> optional
                ? holder(Optional.class, optional.stream(), depth)
                : value.getClass();
    }

    private static Holder holder(Class<?> kind, Stream<?> contents, int depth) {
        return new Holder(kind, contents.map(each -> formOf(each, depth + 1)).collect(Collectors.toSet()));
    }
}

package dev.once.aop;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.ConversionException;
import org.springframework.core.convert.ConversionService;

/**
 * The types that a method's keys have had. Where no parameter's type says it, a flush learns from these that its
 * {@code int} must become a {@code long}.
 */
final class KeyForms {

    private static final int MAX_FORMS = 64;
    private static final int MAX_PARTS = 16;

    private static final int MAX_DEPTH = 4;

    /** A container that is not converted: its kind, and the forms of what it holds. */
    private record Holder(Class<?> kind, Set<Object> contents) {}

    /** Each is a class, a {@link Holder}, or for a short list, the list of its elements' forms. */
    private final Set<Object> forms = ConcurrentHashMap.newKeySet();

    void observe(@Nullable Object value) {
        if (forms.size() <= MAX_FORMS) {
            forms.add(
                    value instanceof List<?> list && list.size() <= MAX_PARTS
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
            if (!(form instanceof List<?> types)) {
                convert(value, form, conversions, fitted);
            } else if (value instanceof List<?> parts && parts.size() == types.size()) {
                List<@Nullable Object> converted = new ArrayList<>();
                IntStream.range(0, parts.size())
                        .forEach(i -> convert(parts.get(i), types.get(i), conversions, converted));
                if (converted.size() == parts.size()) {
                    fitted.add(converted);
                }
            }
        }
        return fitted;
    }

    static boolean isSeveral(Class<?> type) {
        return type.isArray() || Collection.class.isAssignableFrom(type);
    }

    private static void convert(
            @Nullable Object value, Object form, ConversionService conversions, List<@Nullable Object> into) {
        if (value == null || form.equals(formOf(value, 0))) {
            into.add(value);
        } else if (form instanceof Class<?> type
                && type != Void.class
                && !isSeveral(type)
                && !isSeveral(value.getClass())) {
            try {
                into.add(conversions.convert(value, type));
            } catch (ConversionException noKeyOfThisForm) {
                return;
            }
        }
    }

    private static Object formOf(@Nullable Object value, int depth) {
        if (value == null) {
            return Void.class;
        }
        if (depth < MAX_DEPTH && value instanceof Map<?, ?> map) {
            return holder(Map.class, Stream.concat(map.keySet().stream(), map.values().stream()), depth);
        }
        if (depth < MAX_DEPTH && value instanceof Collection<?> several) {
            return holder(value instanceof Set ? Set.class : List.class, several.stream(), depth);
        }
        return value.getClass();
    }

    private static Holder holder(Class<?> kind, Stream<?> contents, int depth) {
        return new Holder(kind, contents.map(each -> formOf(each, depth + 1)).collect(Collectors.toSet()));
    }
}

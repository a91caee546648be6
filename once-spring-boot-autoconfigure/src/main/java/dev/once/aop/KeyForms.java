package dev.once.aop;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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

    /** Each is a class, or for a short list, the list of its elements' classes. */
    private final Set<Object> forms = ConcurrentHashMap.newKeySet();

    void observe(@Nullable Object value) {
        if (forms.size() <= MAX_FORMS) {
            forms.add(
                    value instanceof List<?> list && list.size() <= MAX_PARTS
                            ? list.stream().map(KeyForms::classOf).toList()
                            : classOf(value));
        }
    }

    boolean isEmpty() {
        return forms.isEmpty();
    }

    /** The value in each form that it can take. There are none if the keys had too many forms to tell. */
    List<@Nullable Object> fit(@Nullable Object value, ConversionService conversions) {
        List<@Nullable Object> fitted = new ArrayList<>();
        for (Object form : forms.size() > MAX_FORMS ? Set.of() : forms) {
            if (form instanceof Class<?> type) {
                convert(value, type, conversions, fitted);
            } else if (value instanceof List<?> parts
                    && form instanceof List<?> types
                    && parts.size() == types.size()) {
                List<@Nullable Object> converted = new ArrayList<>();
                IntStream.range(0, parts.size())
                        .forEach(i -> convert(parts.get(i), (Class<?>) types.get(i), conversions, converted));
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
            @Nullable Object value, Class<?> type, ConversionService conversions, List<@Nullable Object> into) {
        if (value == null || type.isInstance(value)) {
            into.add(value);
        } else if (type != Void.class && !isSeveral(type) && !isSeveral(value.getClass())) {
            try {
                into.add(conversions.convert(value, type));
            } catch (ConversionException noKeyOfThisForm) {
                return;
            }
        }
    }

    private static Class<?> classOf(@Nullable Object value) {
        if (value == null) {
            return Void.class;
        }
        return Stream.<Class<?>>of(List.class, Set.class, Map.class)
                .filter(type -> type.isInstance(value))
                .findFirst()
                .orElse(value.getClass());
    }
}

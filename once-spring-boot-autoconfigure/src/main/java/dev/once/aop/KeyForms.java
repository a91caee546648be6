package dev.once.aop;

import dev.once.core.Keys;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.ConversionService;
import org.springframework.util.ClassUtils;
import org.springframework.util.CollectionUtils;

/** The forms that a method's keys have had. A flush learns from these that its {@code int} must become a {@code long}. */
final class KeyForms {

    private static final int MAX_FORMS = 64;
    private static final int MAX_PARTS = 16;

    private final Set<KeyForm> forms = ConcurrentHashMap.newKeySet();
    private volatile Class<?> declared = Void.class;

    /** Notes the type of the only parameter. {@code Object} says nothing of the keys, and a container too little. */
    void expect(Class<?> parameter) {
        Class<?> type = ClassUtils.resolvePrimitiveIfNecessary(parameter);
        if (type != Long.class && type.isAssignableFrom(Long.class)) {
            return;
        }
        declared = type;
        if (!type.isArray()
                && Stream.of(Iterable.class, Map.class, Optional.class, Date.class)
                        .noneMatch(container -> container.isAssignableFrom(type))) {
            forms.add(new KeyForm.Single(type));
        }
    }

    void observe(@Nullable Object value, boolean fromExpression) {
        if (forms.size() <= MAX_FORMS) {
            forms.add(
                    fromExpression
                                    && value instanceof List<?> list
                                    && Keys.isOnlyItsElements(list)
                                    && list.size() <= MAX_PARTS
                            ? new KeyForm.Parts(list.stream()
                                    .map(part -> KeyForm.of(part, 0))
                                    .toList())
                            : KeyForm.of(value, 0));
        }
    }

    /** Whether a value could be meant as a key, though it fits no form so far. */
    boolean mayBeMeant(@Nullable Object value) {
        return declared.isInstance(value)
                || forms.stream().allMatch(form -> form.kind() == Void.class)
                || forms.stream().anyMatch(form -> form.kind().isInstance(value));
    }

    /** The keys that a value names, as itself and by its elements; {@code null} if they might miss an entry. */
    @Nullable
    List<@Nullable Object> fit(@Nullable Object value, ConversionService conversions) {
        Collection<?> elements = elementsOf(value);
        List<@Nullable Object> keys = new ArrayList<>();
        boolean fitsAny = false;
        for (KeyForm form : forms.size() > MAX_FORMS ? Set.<KeyForm>of() : forms) {
            boolean single = form instanceof KeyForm.Single;
            boolean fits = keys.addAll(form.convert(value, conversions));
            if (elements != null) {
                boolean each = single ? form.kind() != Void.class : !elements.isEmpty();
                for (Object element : elements) {
                    each &= keys.addAll(form.convert(element, conversions));
                }
                fits |= each;
            }
            // A container of another kind may hold the same values.
            if (!fits
                    && !single
                    && form.kind() != Optional.class
                    && !form.kind().isInstance(value)) {
                return null;
            }
            fitsAny |= fits;
        }
        return fitsAny ? keys : null;
    }

    private static @Nullable Collection<?> elementsOf(@Nullable Object value) {
        if (value instanceof Collection<?> several) {
            return several;
        }
        return value != null && value.getClass().isArray() ? CollectionUtils.arrayToList(value) : null;
    }
}

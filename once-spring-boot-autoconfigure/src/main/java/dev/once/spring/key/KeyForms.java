package dev.once.spring.key;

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
import org.springframework.util.ClassUtils;
import org.springframework.util.CollectionUtils;
import org.springframework.util.ObjectUtils;

/** The forms that a method's keys have had. A flush learns from these that its {@code int} must become a {@code long}. */
public final class KeyForms {

    private static final int MAX_FORMS = 64;

    private final Set<KeyForm> forms = ConcurrentHashMap.newKeySet();
    private volatile Class<?> declared = Void.class;
    private volatile boolean takesNull;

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

    void observe(@Nullable Object value, boolean tuple) {
        if (value instanceof Optional || isIncomplete(value)) {
            takesNull = true;
        }
        if (forms.size() > MAX_FORMS) {
            return;
        }
        KeyForm form = tuple && value instanceof List<?> list
                ? new KeyForm.Parts(
                        list.stream().map(part -> KeyForm.of(part, 0)).toList())
                : KeyForm.of(value, 0);
        // The parameter's type stands for its subtypes.
        if (!(form instanceof KeyForm.Single
                && forms.contains(new KeyForm.Single(declared))
                && declared.isInstance(value))) {
            forms.add(form);
        }
    }

    /** Whether a value has a {@code null} where no key has had one, as the id of something just created may. */
    public boolean isIncomplete(@Nullable Object value) {
        return !takesNull && holdsNull(value, 0);
    }

    /** Whether a value could be meant as a key, though it fits no form so far. */
    public boolean mayBeMeant(@Nullable Object value) {
        return declared.isInstance(value)
                || forms.stream().allMatch(form -> form.kind() == Void.class)
                || forms.stream().anyMatch(form -> form.kind().isInstance(value));
    }

    /** The keys that a value names, as itself and by its elements; {@code null} if they might miss an entry. */
    public @Nullable List<@Nullable Object> fit(@Nullable Object value) {
        Collection<?> elements = elementsOf(value);
        List<@Nullable Object> keys = new ArrayList<>();
        boolean emptyBatch = false;
        for (KeyForm form : forms.size() > MAX_FORMS ? Set.<KeyForm>of() : forms) {
            boolean fits = add(form.convert(value), keys);
            if (elements != null && (form instanceof KeyForm.Single || !elements.isEmpty())) {
                fits |= add(keyPerElement(form, elements), keys);
                emptyBatch |= elements.isEmpty();
            }
            if (!fits) {
                return null;
            }
        }
        return emptyBatch || !keys.isEmpty() ? keys : null;
    }

    private static @Nullable List<@Nullable Object> keyPerElement(KeyForm form, Collection<?> elements) {
        List<@Nullable Object> keys = new ArrayList<>();
        for (Object element : elements) {
            if (!add(form.convert(element), keys)) {
                return null;
            }
        }
        return keys;
    }

    private static boolean add(@Nullable List<@Nullable Object> converted, List<@Nullable Object> keys) {
        if (converted != null) {
            keys.addAll(converted);
        }
        return converted != null;
    }

    private static boolean holdsNull(@Nullable Object value, int depth) {
        if (value == null || (value instanceof Optional<?> optional && optional.isEmpty())) {
            return true;
        }
        boolean mayHold = depth < KeyForm.MAX_DEPTH && (value instanceof Collection || value instanceof Object[]);
        Collection<?> elements = mayHold ? elementsOf(value) : null;
        return elements != null && elements.stream().anyMatch(element -> holdsNull(element, depth + 1));
    }

    /** Bytes are one value, not several. */
    private static @Nullable Collection<?> elementsOf(@Nullable Object value) {
        if (value instanceof Collection<?> several) {
            return several;
        }
        return ObjectUtils.isArray(value) && !(value instanceof byte[]) ? CollectionUtils.arrayToList(value) : null;
    }
}

package dev.once.integration.copy;

import dev.once.core.result.UncopyableException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.Collection;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** Copies a record through its canonical constructor, the only thing that may set its fields. */
final class RecordCopy implements BiFunction<CopyingKryo, Object, Object> {

    private final Field[] fields;
    private final Constructor<?> constructor;

    RecordCopy(Class<?> type) {
        fields = Stream.of(type.getRecordComponents())
                .map(component -> Objects.requireNonNull(ReflectionUtils.findField(type, component.getName())))
                .toArray(Field[]::new);
        Stream.of(fields).forEach(ReflectionUtils::makeAccessible);
        try {
            constructor = ReflectionUtils.accessibleConstructor(
                    type, Stream.of(fields).map(Field::getType).toArray(Class<?>[]::new));
        } catch (NoSuchMethodException e) {
            throw new UncopyableException(type, "has no canonical constructor");
        }
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public Object apply(CopyingKryo kryo, Object original) {
        @Nullable Object[] parts = new Object[fields.length];
        boolean immutable = true;
        for (int i = 0; i < fields.length; i++) {
            Object part = ReflectionUtils.getField(fields[i], original);
            parts[i] = kryo.copy(part);
            immutable &= parts[i] == part;
        }
        if (immutable) {
            return original;
        }
        Object copy;
        try {
            copy = constructor.newInstance(parts);
        } catch (ReflectiveOperationException e) {
            throw new UncopyableException(original.getClass(), "has a constructor that refuses its own components");
        }
        for (int i = 0; i < fields.length; i++) {
            if (!isSame(parts[i], ReflectionUtils.getField(fields[i], copy))) {
                throw new UncopyableException(
                        original.getClass(), "has a constructor that changes its component " + fields[i].getName());
            }
        }
        return copy;
    }

    /** A constructor may keep a defensive copy, and not every collection has an {@code equals}. */
    private static boolean isSame(@Nullable Object given, @Nullable Object kept) {
        return Objects.deepEquals(given, kept)
                || (given instanceof Collection<?> one
                        && kept instanceof Collection<?> other
                        && Arrays.equals(one.toArray(), other.toArray()));
    }
}

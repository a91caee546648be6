package dev.once.core.structure;

import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The instance fields of a class and its superclasses.
 *
 * @param readable those that reflection may read
 * @param closed whether there are others, as in the JDK's classes
 */
public record ObjectFields(List<Field> readable, boolean closed) {

    private static final ObjectFields CLOSED = new ObjectFields(List.of(), true);

    private static final ClassValue<ObjectFields> KNOWN = new ClassValue<>() {
        @Override
        protected ObjectFields computeValue(Class<?> type) {
            try {
                List<Field> all = all(type);
                List<Field> readable = all.stream()
                        .filter(field -> !Types.isJdk(field.getDeclaringClass()) && field.trySetAccessible())
                        .toList();
                return new ObjectFields(readable, readable.size() < all.size());
            } catch (LinkageError absentFieldType) {
                return CLOSED;
            }
        }
    };

    public static ObjectFields of(Class<?> type) {
        // A value of Once's on a class of the JDK would keep Once's class loader alive.
        return Types.isJdk(type) ? CLOSED : KNOWN.get(type);
    }

    /** Every instance field, readable or not. */
    public static List<Field> all(Class<?> type) {
        return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .flatMap(each -> Stream.of(each.getDeclaredFields()))
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .toList();
    }

    /** The value of one of the {@link #readable} fields. */
    public static @Nullable Object read(Field field, Object owner) {
        try {
            return field.get(owner);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException("The field was made accessible", e);
        }
    }
}

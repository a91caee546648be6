package dev.once.core.key;

import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URL;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's classes whose {@code equals} takes two hosts at one IP address for the same. A key goes by their text, also where
 * a field of an argument is declared to hold one.
 */
final class Addresses {

    private static final ClassValue<Field[]> FIELDS = new ClassValue<>() {
        @Override
        protected Field[] computeValue(Class<?> type) {
            try {
                // All of a record's components, since each is checked as an argument would be.
                return !type.isRecord() || mentions(type, new HashSet<>())
                        ? fieldsOf(type)
                                .filter(field -> type.isRecord() || isAddress(field.getType()))
                                .filter(Field::trySetAccessible)
                                .toArray(Field[]::new)
                        : new Field[0];
            } catch (LinkageError | TypeNotPresentException absentFieldType) {
                return new Field[0];
            }
        }
    };

    private Addresses() {}

    static boolean isAddress(Class<?> type) {
        return type == URL.class
                || InetAddress.class.isAssignableFrom(type)
                || InetSocketAddress.class.isAssignableFrom(type);
    }

    static boolean areHeldBy(Class<?> type) {
        return FIELDS.get(type).length > 0;
    }

    /** The values that must agree, beside the holder's own {@code equals}. */
    static List<@Nullable Object> partsOf(Object holder) {
        List<@Nullable Object> parts = new ArrayList<>();
        try {
            for (Field field : FIELDS.get(holder.getClass())) {
                parts.add(field.get(holder));
            }
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(e);
        }
        return parts;
    }

    private static boolean mentions(Type type, Set<Type> seen) {
        if (type instanceof ParameterizedType generic) {
            return mentions(generic.getRawType(), seen)
                    || Stream.of(generic.getActualTypeArguments()).anyMatch(each -> mentions(each, seen));
        }
        if (type instanceof WildcardType wildcard) {
            return mentions(wildcard.getUpperBounds()[0], seen);
        }
        if (!(type instanceof Class<?> raw) || !seen.add(raw)) {
            return false;
        }
        return isAddress(raw)
                || fieldsOf(raw)
                        .anyMatch(field ->
                                raw.isRecord() ? mentions(field.getGenericType(), seen) : isAddress(field.getType()));
    }

    private static Stream<Field> fieldsOf(Class<?> type) {
        return Stream.<Class<?>>iterate(type, each -> each != null && !Types.isJdk(each), Class::getSuperclass)
                .flatMap(each -> Stream.of(each.getDeclaredFields()))
                .filter(field -> !Modifier.isStatic(field.getModifiers()));
    }
}

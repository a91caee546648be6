package dev.once.core.key;

import dev.once.core.support.Digests;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.math.BigInteger;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A key as a label names it. Equal keys have equal digests, and so have equal whole numbers of any width. A key with no
 * one text, such as an object that may change, goes by its hash, which other nodes cannot name.
 */
public record KeyDigest(long kind, long value) {

    /** {@code null} is a key of any kind. */
    public static final long NULL_KIND = Digests.of("null");

    private static final long NO_KIND = Digests.local(1);
    private static final Set<Class<?>> WHOLE_NUMBERS =
            Set.of(Byte.class, Short.class, Integer.class, Long.class, BigInteger.class);
    private static final ClassValue<Long> KINDS = new ClassValue<>() {
        @Override
        protected Long computeValue(Class<?> type) {
            return Digests.of(kindOf(type));
        }
    };

    /** The digest of a frozen key, whatever {@code varyBy} values it has. */
    public static KeyDigest of(Object key) {
        Object base = Keys.base(key);
        if (base == Keys.Constant.NULL) {
            return new KeyDigest(NULL_KIND, NULL_KIND);
        }
        if (!(base instanceof CompositeKey || base == Keys.Constant.NO_ARGUMENTS)) {
            return of(KINDS.get(typeOf(base)), textOf(base), base);
        }
        List<@Nullable Object> parts = Keys.parts(base);
        String shape = "arguments";
        if (parts.size() == 1 && parts.get(0) instanceof Snapshot list && list.kind() == List.class) {
            shape = "tuple";
            parts = list.items;
        }
        if (parts.stream().anyMatch(part -> EqualityKind.of(part) != EqualityKind.SCALAR)) {
            return of(NO_KIND, null, base);
        }
        String kinds = parts.stream()
                .map(part -> part == null ? "null" : kindOf(typeOf(part)))
                .collect(Collectors.joining(" "));
        return of(Digests.of(shape + " " + kinds), textOf(parts), base);
    }

    /** The kind of the keys of one type, or of tuples of these types. */
    static long kindOf(List<Class<?>> types, boolean tuple) {
        return tuple
                ? Digests.of("tuple " + types.stream().map(KeyDigest::kindOf).collect(Collectors.joining(" ")))
                : KINDS.get(types.get(0));
    }

    private static KeyDigest of(long kind, @Nullable String text, Object key) {
        return new KeyDigest(kind, text == null ? Digests.local(key.hashCode()) : Digests.of(text));
    }

    /** Whether a look-up of the key finds every entry that has this digest. A changed object hides from one. */
    public boolean isExact() {
        return value > 0;
    }

    static Class<?> typeOf(Object value) {
        return value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
    }

    static String kindOf(Class<?> type) {
        return isWholeNumber(type) ? "whole number" : type.getName();
    }

    public static boolean isWholeNumber(Class<?> type) {
        return WHOLE_NUMBERS.contains(type);
    }

    /** A text that all equal values share, or {@code null} if there is none. */
    private static @Nullable String textOf(@Nullable Object value) {
        if (value instanceof List<?> parts) {
            StringBuilder all = new StringBuilder();
            for (Object part : parts) {
                String text = textOf(part);
                if (text == null) {
                    return null;
                }
                all.append(part == null ? -1 : text.length()).append(':').append(text);
            }
            return all.toString();
        }
        if (value instanceof Record) {
            return textOfRecord(value);
        }
        if (value instanceof Double || value instanceof Float) {
            // Bits, because JDKs differ in how they print these.
            return Long.toString(Double.doubleToLongBits(((Number) value).doubleValue()));
        }
        if (value instanceof URI) {
            return null;
        }
        return value instanceof Enum<?> constant ? constant.name() : String.valueOf(value);
    }

    private static @Nullable String textOfRecord(Object record) {
        try {
            // The compiler's equals is final. One of the user's may ignore case, or a component.
            if (!Modifier.isFinal(
                    record.getClass().getMethod("equals", Object.class).getModifiers())) {
                return null;
            }
            List<@Nullable Object> parts = new ArrayList<>();
            for (RecordComponent component : record.getClass().getRecordComponents()) {
                Field field = record.getClass().getDeclaredField(component.getName());
                if (!field.trySetAccessible()) {
                    return null;
                }
                parts.add(field.get(record));
            }
            return textOf(parts);
        } catch (ReflectiveOperationException e) {
            return null;
        }
    }
}

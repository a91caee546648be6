package dev.once.integration.redis.codec;

import java.util.ArrayList;
import java.util.Collections;

import dev.once.core.key.Keys;
import dev.once.core.key.UserKey;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.net.URL;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.InstantSource;
import java.util.Collection;
import java.util.Currency;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/** A key as text that is the same on every node, and the same for two keys only if they are equal. */
public final class KeyEncoding {

    private static final Set<Class<?>> BY_TEXT = Set.of(
            String.class,
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            BigInteger.class,
            BigDecimal.class,
            UUID.class,
            URI.class,
            URL.class,
            OptionalInt.class,
            OptionalLong.class,
            Currency.class);

    private KeyEncoding() {}

    /** Throws {@link IllegalArgumentException}, with the type as its message, if a value has no such text. */
    public static String encode(@Nullable Object value) {
        if (value == null) {
            return node("null", "");
        }
        if (value instanceof UserKey user) {
            return encode(user.parts());
        }
        Class<?> type = value.getClass();
        String scalar = scalar(value);
        if (scalar != null) {
            return node(
                    value instanceof Enum<?> constant
                            ? constant.getDeclaringClass().getName()
                            : type.getName(),
                    scalar);
        }
        if (type.isArray()) {
            return node(
                    type.getName(),
                    join(IntStream.range(0, Array.getLength(value)).mapToObj(i -> encode(Array.get(value, i)))));
        }
        if (value instanceof Record) {
            return node(
                    type.getName(),
                    join(Stream.of(type.getRecordComponents())
                            .map(component -> node(component.getName(), encode(read(value, component))))));
        }
        Object paging = SpringDataPaging.keyOf(value);
        return paging == null ? container(value) : node(type.getName(), encode(paging));
    }

    @SuppressWarnings("JavaUtilDate") // The caller's choice of key.
    private static @Nullable String scalar(Object value) {
        Class<?> type = value.getClass();
        if (BY_TEXT.contains(type)
                || (type.getPackageName().equals("java.time")
                        && !type.isArray()
                        && !(value instanceof InstantSource))) {
            return value.toString();
        }
        // Bits, because JDKs differ in how they print these.
        if (value instanceof Double number) {
            return Long.toString(Double.doubleToLongBits(number));
        }
        if (value instanceof Float number) {
            return Integer.toString(Float.floatToIntBits(number));
        }
        // Not toString, which depends on the time zone. A subclass outside the JDK may hold more.
        if (value instanceof Date date && TypeShape.isJdk(type)) {
            return type.getName().equals("java.sql.Timestamp")
                    ? date.toInstant().toString()
                    : Long.toString(date.getTime());
        }
        if (value instanceof Locale locale) {
            return locale + " " + locale.toLanguageTag();
        }
        return value instanceof Enum<?> constant ? constant.name() : null;
    }

    private static String container(Object value) {
        if (!Keys.isOnlyItsElements(value)) {
            throw new IllegalArgumentException("a " + value.getClass().getName());
        }
        if (value instanceof Map<?, ?> map) {
            return node(
                    "Map",
                    join(map.entrySet().stream()
                            .map(e -> encode(e.getKey()) + encode(e.getValue()))
                            .sorted()));
        }
        if (value instanceof Optional<?> optional) {
            return node("Optional", join(optional.stream().map(KeyEncoding::encode)));
        }
        List<String> elements = new ArrayList<>();
        ((Collection<?>) value).forEach(element -> elements.add(encode(element)));
        if (value instanceof Set) {
            Collections.sort(elements);
        }
        String type = value instanceof Set ? "Set" : value instanceof List ? "List" : value.getClass().getName();
        return node(type, String.join("", elements));
    }

    private static @Nullable Object read(Object record, RecordComponent component) {
        // The field, which equals compares. An accessor may be overridden.
        Field field = ReflectionUtils.findField(record.getClass(), component.getName());
        if (field == null || !field.trySetAccessible()) {
            throw new IllegalArgumentException("a " + record.getClass().getName() + " from a closed module");
        }
        return ReflectionUtils.getField(field, record);
    }

    /** The length makes the text unambiguous, whatever it holds. */
    private static String node(String type, String text) {
        return type + "(" + text.length() + ":" + text + ")";
    }

    private static String join(Stream<String> parts) {
        return parts.collect(Collectors.joining());
    }

    public static String digest(List<String> parts) {
        return sha256(encode(parts));
    }

    /** As {@link #digest} for lists that all open with these parts, which it encodes only once. */
    public static Function<List<String>, String> digestsAfter(List<String> opening) {
        String encoded = join(opening.stream().map(KeyEncoding::encode));
        return rest -> {
            StringBuilder all = new StringBuilder(encoded);
            rest.forEach(part -> all.append(encode(part)));
            return sha256(node("List", all.toString()));
        };
    }

    /** Over UTF-16 code units, since an encoder would turn all unpaired surrogates into one character. */
    private static String sha256(String text) {
        ByteBuffer bytes = ByteBuffer.allocate(2 * text.length());
        bytes.asCharBuffer().put(text);
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes.array()));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }
}

package dev.once.core.support;

import java.io.InputStream;
import java.io.Reader;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.Spliterator;
import java.util.concurrent.Executor;
import java.util.stream.BaseStream;
import org.jspecify.annotations.Nullable;

/** Recognises kinds of types, also of libraries that the core does not link to. */
public final class Types {

    private static final List<Class<?>> SINGLE_USE = List.of(
            BaseStream.class, Iterator.class, Spliterator.class, Enumeration.class, InputStream.class, Reader.class);

    /** These keep a position too. They are refused as results, and not as return types, so that no start-up fails for them. */
    private static final Set<String> CURSORS = Set.of(
            "java.nio.Buffer",
            "java.sql.ResultSet",
            "java.nio.channels.ReadableByteChannel",
            "java.util.regex.Matcher",
            "org.springframework.jdbc.support.rowset.SqlRowSet");

    private static final ClassValue<Boolean> USED_UP = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return isSingleUse(type) || isAny(type, CURSORS);
        }
    };

    private static final ClassValue<Boolean> RESOURCES = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return AutoCloseable.class.isAssignableFrom(type)
                    || Executor.class.isAssignableFrom(type)
                    || isAny(type, Set.of("org.springframework.context.Lifecycle"));
        }
    };

    private Types() {}

    /** Whether the type or any of its supertypes has one of these names. */
    public static boolean isAny(@Nullable Class<?> type, Set<String> names) {
        return type != null
                && (names.contains(type.getName())
                        || isAny(type.getSuperclass(), names)
                        || Arrays.stream(type.getInterfaces()).anyMatch(each -> isAny(each, names)));
    }

    /** Whether reading a value of this type uses it up. */
    public static boolean isSingleUse(Class<?> type) {
        for (Class<?> singleUse : SINGLE_USE) {
            if (singleUse.isAssignableFrom(type)) {
                return true;
            }
        }
        return false;
    }

    /** Whether a value keeps a position that its first reader moves, as a stream, a buffer or a row set does. */
    public static boolean isUsedUpByReading(Object value) {
        return USED_UP.get(value.getClass());
    }

    /** Whether making a value again would leak the old one. */
    public static boolean isResource(@Nullable Object value) {
        return value != null && isResourceType(value.getClass());
    }

    public static boolean isResourceType(Class<?> type) {
        return RESOURCES.get(type);
    }

    public static boolean isJdk(Class<?> type) {
        return type.getName().startsWith("java.");
    }
}

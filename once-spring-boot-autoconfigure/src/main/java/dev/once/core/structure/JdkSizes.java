package dev.once.core.structure;

import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.DoubleBuffer;
import java.nio.LongBuffer;
import java.nio.ShortBuffer;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedList;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** What HotSpot's objects take, and what the JDK's classes hold behind their closed fields, as far as their public methods tell. */
final class JdkSizes {

    /** HotSpot sets this property only while it compresses references. */
    static final int REFERENCE = System.getProperty("java.vm.compressedOopsMode") != null ? 4 : 8;

    static final int HEADER = 12;
    static final int ARRAY_HEADER = 16;

    /** Text with a character beyond Latin-1 takes two bytes for each, and has a spliterator of another class. */
    private static final Class<?> WIDE_TEXT = "€".chars().spliterator().getClass();

    private static final int SHORT_TEXT = 64;

    private static final Map<Class<?>, ToLongFunction<Object>> BULK = Map.of(
            BigInteger.class, number -> ((BigInteger) number).bitLength() / 8,
            BigDecimal.class, number -> digits((BigDecimal) number),
            StringBuilder.class, text -> ((StringBuilder) text).capacity(),
            StringBuffer.class, text -> ((StringBuffer) text).capacity(),
            BitSet.class, bits -> ((BitSet) bits).size() / 8,
            ByteArrayOutputStream.class, out -> ((ByteArrayOutputStream) out).size(),
            AtomicIntegerArray.class, array -> 4L * ((AtomicIntegerArray) array).length(),
            AtomicLongArray.class, array -> 8L * ((AtomicLongArray) array).length(),
            URI.class, uri -> 2L * uri.toString().length());

    private JdkSizes() {}

    static long aligned(long bytes) {
        return (bytes + 7) & -8;
    }

    /** The bytes of a field or an array's element. */
    static int slot(Class<?> type) {
        if (!type.isPrimitive()) {
            return REFERENCE;
        }
        return switch (type.getName()) {
            case "long", "double" -> 8;
            case "int", "float" -> 4;
            case "short", "char" -> 2;
            default -> 1;
        };
    }

    /** The bytes of the values that most keys and fields are, with no look-up of their class, or 0 for any other. */
    static long ofCommon(Object value) {
        if (value instanceof String text) {
            return of(text);
        }
        if (value instanceof Long || value instanceof Instant || value instanceof LocalDate) {
            return 24;
        }
        if (value instanceof Integer) {
            return 16;
        }
        if (value instanceof UUID) {
            return 32;
        }
        return value.getClass() == BigDecimal.class ? 32 + 2L * REFERENCE + digits((BigDecimal) value) : 0;
    }

    static long of(String text) {
        long length = text.length();
        boolean wide = length > SHORT_TEXT && text.chars().spliterator().getClass() == WIDE_TEXT;
        return aligned(20 + REFERENCE) + aligned(ARRAY_HEADER + (wide ? 2 * length : length));
    }

    /** Measures the data of a class that holds any amount of it but no other objects, or is {@code null} for another class. */
    static @Nullable ToLongFunction<Object> bulk(Class<?> type) {
        if (Buffer.class.isAssignableFrom(type)) {
            return buffer -> capacity((Buffer) buffer);
        }
        // By name, since a runtime may lack their modules.
        return switch (type.getName()) {
            case "java.awt.image.BufferedImage" -> Images::pixels;
            case "javax.sql.rowset.serial.SerialBlob", "javax.sql.rowset.serial.SerialClob" -> Lobs::bytes;
            default -> BULK.get(type);
        };
    }

    private static long digits(BigDecimal number) {
        return number.precision() < 19 ? 0 : 64 + number.precision() / 2;
    }

    private static long capacity(Buffer buffer) {
        long count = buffer.capacity();
        if (buffer instanceof ByteBuffer) {
            return count;
        }
        if (buffer instanceof CharBuffer || buffer instanceof ShortBuffer) {
            return 2 * count;
        }
        return (buffer instanceof LongBuffer || buffer instanceof DoubleBuffer ? 8 : 4) * count;
    }

    /** What a collection or map takes for each element: a slot, or a node and its share of a table. */
    static int perElement(Class<?> type) {
        boolean map = Map.class.isAssignableFrom(type);
        if (EnumSet.class.isAssignableFrom(type)) {
            return 0;
        }
        if (type == LinkedList.class || type.getName().matches(".*Linked.*(Queue|Deque)")) {
            return HEADER + 3 * REFERENCE;
        }
        if (type == ArrayDeque.class || type == EnumMap.class || !(map || Set.class.isAssignableFrom(type))) {
            return REFERENCE + 1;
        }
        if (type.getName().matches(".*(Immutable|Identity|Singleton|CopyOnWrite).*")) {
            return (map ? 4 : 2) * REFERENCE;
        }
        return 16 + 6 * REFERENCE;
    }

    private static final class Lobs {

        static long bytes(Object part) {
            try {
                return part instanceof Clob text ? 2 * text.length() : ((Blob) part).length();
            } catch (SQLException freed) {
                return 0;
            }
        }
    }

    private static final class Images {
        static long pixels(Object part) {
            BufferedImage image = (BufferedImage) part;
            return (long) image.getWidth()
                    * image.getHeight()
                    * image.getColorModel().getPixelSize()
                    / 8;
        }
    }
}

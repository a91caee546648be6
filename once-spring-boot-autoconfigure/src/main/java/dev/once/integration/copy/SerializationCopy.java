package dev.once.integration.copy;

import dev.once.core.result.UncopyableException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;

/**
 * Copies an object with closed fields, such as an unmodifiable view, by Java serialization. What it holds goes back to
 * Kryo and need not be serializable. The bytes never leave this class.
 */
final class SerializationCopy extends CopyOnly {

    /** The stream shows a serial form in its object's place, and only the stream can turn it back. */
    private static final ClassValue<Boolean> SERIAL_FORMS = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return Serializable.class.isAssignableFrom(type) && ReflectionUtils.findMethod(type, "readResolve") != null;
        }
    };

    /** Stands in the stream for a part that Kryo copies. */
    private record Part(int index) implements Serializable {}

    SerializationCopy() {
        super(SerializationCopy::roundTrip);
    }

    private static Object roundTrip(CopyingKryo kryo, Object original) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        try {
            Writer writer = new Writer(bytes, kryo);
            try (writer) {
                writer.writeObject(original);
            }
            try (Reader reader = new Reader(bytes.toByteArray(), writer)) {
                return ofSameClass(original, reader.readObject());
            }
        } catch (IOException | ClassNotFoundException e) {
            throw new UncopyableException(
                    original.getClass(),
                    "failed to serialize with " + e.getClass().getName());
        }
    }

    /** Kryo would put another class into the original's field unchecked. The JDK swaps only classes that none can name. */
    private static Object ofSameClass(Object original, Object copy) {
        Class<?> type = original.getClass();
        if (!type.isInstance(copy) && !JdkViews.isUnnameable(type)) {
            throw new UncopyableException(type, "is serialized as another class");
        }
        return copy;
    }

    private static final class Writer extends ObjectOutputStream {
        private final CopyingKryo kryo;
        private final List<Object> parts = new ArrayList<>();
        private final Map<String, Class<?>> classes = new HashMap<>();
        private boolean begun;

        Writer(ByteArrayOutputStream bytes, CopyingKryo kryo) throws IOException {
            super(bytes);
            this.kryo = kryo;
            enableReplaceObject(true);
        }

        @Override
        protected void annotateClass(Class<?> type) {
            classes.put(type.getName(), type);
        }

        @Override
        protected Object replaceObject(Object value) {
            boolean root = !begun;
            begun = true;
            if (root || value instanceof String || SERIAL_FORMS.get(value.getClass())) {
                return value;
            }
            parts.add(value);
            return new Part(parts.size() - 1);
        }
    }

    private static final class Reader extends ObjectInputStream {
        private final Writer writer;

        Reader(byte[] bytes, Writer writer) throws IOException {
            super(new ByteArrayInputStream(bytes));
            this.writer = writer;
            enableResolveObject(true);
        }

        /** The very class that was written, whichever loader has it. */
        @Override
        protected Class<?> resolveClass(ObjectStreamClass descriptor) throws IOException, ClassNotFoundException {
            Class<?> written = writer.classes.get(descriptor.getName());
            return written != null ? written : super.resolveClass(descriptor);
        }

        @Override
        protected @Nullable Object resolveObject(@Nullable Object value) {
            if (value instanceof Part part) {
                return writer.kryo.copy(writer.parts.get(part.index()));
            }
            return value == null ? null : writer.kryo.vetted(value);
        }
    }
}

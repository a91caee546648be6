package dev.once.cluster;

import java.io.IOException;
import java.lang.reflect.Type;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Results of one type as the text that Redis holds. Errors say why, and never quote a value. */
final class Values {

    static final int MAX_BYTES = 1 << 20;

    private static final String OPENING = "{\"once\":" + ClusterSettings.VERSION + ",\"value\":";
    private static final Set<String> VOIDS = Set.of("void", "java.lang.Void", "kotlin.Unit");

    private final Json json;
    private final Type type;

    Values(Json json, Type type) {
        this.json = json;
        this.type = VOIDS.contains(type.getTypeName()) ? Void.class : type;
    }

    /** Throws {@link IllegalArgumentException} unless another node would read back this very value. */
    String write(@Nullable Object value) {
        String text;
        boolean faithful;
        try {
            text = OPENING + json.write(value, type) + "}";
            byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
            if (bytes.length > MAX_BYTES) {
                text = null;
            }
            faithful = text != null && Sameness.test(value, read(new String(bytes, StandardCharsets.UTF_8)));
        } catch (IOException | RuntimeException | StackOverflowError e) {
            throw new IllegalArgumentException(
                    "cannot be written as JSON and read back. Return a record, or a class that Jackson can construct",
                    e);
        }
        if (text == null) {
            throw new IllegalArgumentException("is larger than 1 MiB as JSON. Return less, or use scope INSTANCE");
        }
        if (!faithful) {
            throw new IllegalArgumentException(
                    "comes back from JSON changed, as a subclass or a hidden field does. Declare its exact type, with every field readable");
        }
        return text;
    }

    /** Throws {@link IllegalArgumentException} if the text is no value of this type and version. */
    @Nullable
    Object read(String text) {
        if (!text.startsWith(OPENING) || !text.endsWith("}")) {
            throw new IllegalArgumentException("not a value of version " + ClusterSettings.VERSION);
        }
        try {
            return json.read(text.substring(OPENING.length(), text.length() - 1), type);
        } catch (IOException | RuntimeException | StackOverflowError e) {
            throw new IllegalArgumentException("not a value of this type", e);
        }
    }
}

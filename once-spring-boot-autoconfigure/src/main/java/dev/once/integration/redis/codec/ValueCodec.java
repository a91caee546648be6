package dev.once.integration.redis.codec;

import java.io.IOException;
import java.lang.reflect.Type;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Results of one type as the JSON that Redis holds. Errors say why, and never quote a value. */
public final class ValueCodec {

    static final int MAX_BYTES = 1 << 20;

    private static final Set<String> VOIDS = Set.of("void", "java.lang.Void", "kotlin.Unit");

    private final JsonCodec json;
    private final Type type;

    public ValueCodec(JsonCodec json, Type type) {
        this.json = json;
        this.type = VOIDS.contains(type.getTypeName()) ? Void.class : type;
    }

    /** Throws {@link IllegalArgumentException} unless another node would read back this very value. */
    public String write(@Nullable Object value) {
        String text;
        boolean faithful;
        try {
            text = json.write(value, type);
            byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
            if (bytes.length > MAX_BYTES) {
                text = null;
            }
            faithful = text != null && RoundTripCheck.test(value, read(new String(bytes, StandardCharsets.UTF_8)));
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
                    "comes back from JSON changed, as a subclass, a hidden or transient field, or a map with its own comparator does. "
                            + "Declare its exact type, with every field readable and plain collections");
        }
        return text;
    }

    /** Throws {@link IllegalArgumentException} if the text is no value of this type. */
    public @Nullable Object read(String text) {

        try {
            return json.read(text, type);
        } catch (IOException | RuntimeException | StackOverflowError e) {
            throw new IllegalArgumentException("not a value of this type", e);
        }
    }

    /** The Jackson that the application has. */
    public static JsonCodec availableJson(@Nullable ClassLoader loader) {
        if (ClassUtils.isPresent("tools.jackson.databind.json.JsonMapper", loader)) {
            return new Jackson3Codec();
        }
        if (ClassUtils.isPresent("com.fasterxml.jackson.databind.json.JsonMapper", loader)) {
            return new Jackson2Codec();
        }
        throw new IllegalArgumentException("needs Jackson, which is absent (spring-boot-starter-json has it)");
    }
}

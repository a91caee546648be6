package dev.once.integration.redis.codec;

import java.io.IOException;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/** Jackson 2 or 3, set up to write the same text. Not the application's mapper, whose settings may lose data or change. */
public interface JsonCodec {

    String write(@Nullable Object value, Type type) throws IOException;

    @Nullable
    Object read(String text, Type type) throws IOException;
}

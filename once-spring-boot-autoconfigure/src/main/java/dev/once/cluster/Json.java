package dev.once.cluster;

import java.io.IOException;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** Jackson 2 or 3, set up to write the same text. Not the application's mapper, whose settings may lose data or change. */
interface Json {

    String write(@Nullable Object value, Type type) throws IOException;

    @Nullable
    Object read(String text, Type type) throws IOException;

    static Json available(@Nullable ClassLoader loader) {
        if (ClassUtils.isPresent("tools.jackson.databind.json.JsonMapper", loader)) {
            return new Jackson3();
        }
        if (ClassUtils.isPresent("com.fasterxml.jackson.databind.json.JsonMapper", loader)) {
            return new Jackson2();
        }
        throw new IllegalArgumentException("needs Jackson, which is absent (spring-boot-starter-json has it)");
    }
}

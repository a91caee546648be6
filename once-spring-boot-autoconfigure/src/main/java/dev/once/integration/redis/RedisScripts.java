package dev.once.integration.redis;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;
import org.springframework.util.ClassUtils;

/** The Lua scripts, on whichever client the application has. */
final class RedisScripts {

    /** The scripts, whose effects are part of the stored format. */
    enum Script {
        SYNC,
        ACQUIRE,
        STORE,
        LEASE
    }

    private final Map<Script, RedisScript<?>> scripts = new EnumMap<>(Script.class);
    private final RedisConnectionFactory factory;
    private final StringRedisTemplate template;
    private final @Nullable LettuceScripts lettuce;

    RedisScripts(RedisConnectionFactory factory) {
        this.factory = factory;
        template = new StringRedisTemplate(factory);
        lettuce = ClassUtils.isPresent("io.lettuce.core.RedisClient", RedisScripts.class.getClassLoader())
                ? LettuceScripts.of(factory)
                : null;
        String prelude = source("prelude");
        for (Script script : Script.values()) {
            scripts.put(script, RedisScript.of(prelude + source(script.name().toLowerCase(Locale.ROOT)), List.class));
        }
    }

    RedisConnectionFactory factory() {
        return factory;
    }

    /** Whether {@link #start} waits for the reply, for as long as the client likes. */
    boolean blocks() {
        return lettuce == null;
    }

    CompletableFuture<List<String>> start(Script script, List<String> keys, Object... arguments) {
        RedisScript<?> source = Objects.requireNonNull(scripts.get(script));
        try {
            if (lettuce != null) {
                return lettuce.start(source, keys, arguments);
            }
            List<?> values = (List<?>) template.execute(
                    source, keys, Stream.of(arguments).map(String::valueOf).toArray());
            return CompletableFuture.completedFuture(
                    Objects.requireNonNull(values).stream().map(String::valueOf).toList());
        } catch (RuntimeException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Connects again after a failed sync, and tells whether that may lead to another server. */
    boolean reconnect() {
        return lettuce != null && lettuce.reconnect();
    }

    void close() {
        if (lettuce != null) {
            lettuce.close();
        }
    }

    private static String source(String name) {
        try {
            return new ClassPathResource(name + ".lua", RedisScripts.class).getContentAsString(StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

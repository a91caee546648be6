package dev.once.integration.redis;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;

/** The Lua scripts. Running one blocks for as long as the client likes. */
final class RedisScripts {

    /** The scripts, whose effects are part of the stored format. */
    enum Script {
        SYNC,
        ACQUIRE,
        STORE,
        LEASE
    }

    private final Map<Script, RedisScript<?>> scripts = new EnumMap<>(Script.class);
    private final StringRedisTemplate template;

    RedisScripts(RedisConnectionFactory factory) {
        template = new StringRedisTemplate(factory);
        String prelude = source("prelude");
        for (Script script : Script.values()) {
            scripts.put(script, RedisScript.of(prelude + source(script.name().toLowerCase(Locale.ROOT)), List.class));
        }
    }

    List<String> run(Script script, List<String> keys, Object... arguments) {
        Object[] texts = Stream.of(arguments).map(String::valueOf).toArray();
        List<?> values = (List<?>) template.execute(Objects.requireNonNull(scripts.get(script)), keys, texts);
        return Objects.requireNonNull(values).stream().map(String::valueOf).toList();
    }

    private static String source(String name) {
        try {
            return new ClassPathResource(name + ".lua", RedisScripts.class).getContentAsString(StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

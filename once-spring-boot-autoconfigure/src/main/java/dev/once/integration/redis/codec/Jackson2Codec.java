package dev.once.integration.redis.codec;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.SliceImpl;

/** JSON on Boot 3.5. */
final class Jackson2Codec implements JsonCodec {

    private final JsonMapper mapper = JsonMapper.builder()
            .findAndAddModules()
            .addModule(module())
            .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
            .disable(
                    SerializationFeature.WRITE_DATES_AS_TIMESTAMPS,
                    SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS,
                    SerializationFeature.FAIL_ON_EMPTY_BEANS)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS, DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
            .disable(
                    DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE,
                    DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .build();

    private static SimpleModule module() {
        SimpleModule module = new SimpleModule()
                .addAbstractTypeMapping(Set.class, LinkedHashSet.class)
                .addAbstractTypeMapping(Page.class, PageImpl.class)
                .addAbstractTypeMapping(Slice.class, SliceImpl.class);
        SpringDataPaging.MIX_INS.forEach(module::setMixInAnnotation);
        SpringDataPaging.CONVERSIONS.forEach(conversion -> add(module, conversion));
        return module;
    }

    private static <T, F> void add(SimpleModule module, SpringDataPaging.Conversion<T, F> conversion) {
        module.addSerializer(conversion.type(), new JsonSerializer<T>() {
            @Override
            public void serialize(T value, JsonGenerator out, SerializerProvider context) throws IOException {
                context.defaultSerializeValue(conversion.toForm().apply(value), out);
            }
        });
        module.addDeserializer(conversion.type(), new JsonDeserializer<T>() {
            @Override
            public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
                return conversion.fromForm().apply(context.readValue(in, conversion.form()));
            }
        });
    }

    @Override
    public String write(@Nullable Object value, Type type) throws IOException {
        return mapper.writerFor(mapper.constructType(type)).writeValueAsString(value);
    }

    @Override
    public @Nullable Object read(String text, Type type) throws IOException {
        return mapper.readValue(text, mapper.constructType(type));
    }
}

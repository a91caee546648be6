package dev.once.integration.redis.codec;

import java.lang.reflect.Type;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.SliceImpl;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.DateTimeFeature;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

/** JSON on Boot 4. */
final class Jackson3Codec implements JsonCodec {

    private final JsonMapper mapper = JsonMapper.builder()
            .findAndAddModules()
            .addModule(module())
            .enable(DateTimeFeature.WRITE_DATES_WITH_ZONE_ID)
            .disable(DateTimeFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE)
            .disable(EnumFeature.READ_ENUMS_USING_TO_STRING, EnumFeature.WRITE_ENUMS_USING_TO_STRING)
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
        module.addSerializer(conversion.type(), new ValueSerializer<T>() {
            @Override
            public void serialize(T value, JsonGenerator out, SerializationContext context) {
                context.writeValue(out, conversion.toForm().apply(value));
            }
        });
        module.addDeserializer(conversion.type(), new ValueDeserializer<T>() {
            @Override
            public T deserialize(JsonParser in, DeserializationContext context) {
                return conversion.fromForm().apply(context.readValue(in, conversion.form()));
            }
        });
    }

    @Override
    public String write(@Nullable Object value, Type type) {
        return mapper.writerFor(mapper.constructType(type)).writeValueAsString(value);
    }

    @Override
    public @Nullable Object read(String text, Type type) {
        return mapper.readValue(text, mapper.constructType(type));
    }
}

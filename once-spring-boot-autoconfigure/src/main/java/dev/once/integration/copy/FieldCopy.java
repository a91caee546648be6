package dev.once.integration.copy;

import com.esotericsoftware.kryo.kryo5.Kryo;
import com.esotericsoftware.kryo.kryo5.serializers.FieldSerializer;
import dev.once.core.key.EqualityKind;
import dev.once.core.structure.EntitySupport;
import dev.once.core.structure.ObjectFields;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.util.ReflectionUtils;

/** Copies an object field by field. One whose fields are all final and hold nothing that can change is shared, so {@code ==} holds for it. */
final class FieldCopy extends FieldSerializer<Object> {

    /** Where maps keep the views that they make on demand. */
    private static final Set<String> MAP_VIEWS = Set.of("keySet", "values", "entrySet");

    private final List<Field> fields;
    private final boolean allFinal;

    private final boolean isEntity;

    /** The fields that get the original's values at once. Those that hold something which can change get a copy later. */
    private final Field[] first;

    FieldCopy(Kryo kryo, Class<?> type, EntitySupport entities) {
        super(kryo, type, config());
        fields = ObjectFields.of(type).readable();
        allFinal = fields.stream().allMatch(field -> Modifier.isFinal(field.getModifiers()));
        isEntity = entities.isEntity(type)
                && !Collection.class.isAssignableFrom(type)
                && !Map.class.isAssignableFrom(type);
        // An entity may be put into a set before its copy is done, and its hash comes from its values.
        first = fields.stream()
                .filter(field -> isEntity && !entities.isBookkeeping(field))
                .toArray(Field[]::new);
        Stream.of(first).filter(field -> EqualityKind.isScalar(field.getType())).forEach(this::leaveOut);
        fields.stream()
                .filter(field -> Modifier.isTransient(field.getModifiers())
                        && (entities.isBookkeeping(field) || isMapView(type, field)))
                .forEach(this::leaveOut);
    }

    /** By the field and not by its name, which a superclass may use too. */
    private void leaveOut(Field field) {
        Stream.of(getCopyFields()).filter(each -> each.getField().equals(field)).forEach(this::removeField);
    }

    private static FieldSerializerConfig config() {
        FieldSerializerConfig config = new FieldSerializerConfig();
        config.setIgnoreSyntheticFields(false);
        config.setCopyTransient(true);
        return config;
    }

    private static boolean isMapView(Class<?> type, Field field) {
        return Map.class.isAssignableFrom(type)
                && MAP_VIEWS.contains(field.getName())
                && Collection.class.isAssignableFrom(field.getType())
                && !Modifier.isFinal(field.getModifiers());
    }

    @Override
    protected Object createCopy(Kryo kryo, Object original) {
        Object copy = super.createCopy(kryo, original);
        for (Field field : first) {
            ReflectionUtils.setField(field, copy, ObjectFields.read(field, original));
        }
        return copy;
    }

    @Override
    @SuppressWarnings({"unchecked", "ReferenceEquality"})
    public Object copy(Kryo kryo, Object original) {
        if (isEntity && !allFinal && kryo instanceof CopyingKryo copying && copying.isDeep()) {
            Object unfinished = createCopy(kryo, original);
            copying.postpone(() -> Stream.of(getCopyFields()).forEach(field -> field.copy(original, unfinished)));
            return unfinished;
        }
        Object copy = super.copy(kryo, original);
        if (allFinal
                && fields.stream()
                        .allMatch(field -> field.getType().isPrimitive()
                                || ObjectFields.read(field, original) == ObjectFields.read(field, copy))) {
            kryo.getOriginalToCopyMap().put(original, original);
            return original;
        }
        return copy;
    }
}

package dev.once.integration.copy;

import com.esotericsoftware.kryo.kryo5.Kryo;
import com.esotericsoftware.kryo.kryo5.Serializer;
import com.esotericsoftware.kryo.kryo5.serializers.FieldSerializer;
import com.esotericsoftware.kryo.kryo5.serializers.MapSerializer;
import dev.once.core.key.EqualityKind;
import dev.once.core.result.ResultRule;
import dev.once.core.result.UncopyableException;
import dev.once.core.support.Types;
import java.io.File;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.URL;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.format.DateTimeFormatter;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Picks how the objects of a class are copied. Kryo's own choice would share a record's components, and rebuild any
 * collection from its elements alone. So its collection serializers get only the classes that are nothing more, an
 * application's classes go field by field, and the JDK's others, whose fields are closed, through Java serialization.
 */
@SuppressWarnings({"rawtypes", "unchecked", "JavaUtilDate", "NonApiType"})
final class CopyMethods {

    private static final Set<Class<?>> PLAIN_COLLECTIONS = Set.of(
            ArrayList.class,
            LinkedList.class,
            ArrayDeque.class,
            HashSet.class,
            LinkedHashSet.class,
            TreeSet.class,
            HashMap.class,
            TreeMap.class,
            ConcurrentHashMap.class);

    private static final List<Class<?>> IMMUTABLE = List.of(
            Charset.class,
            Pattern.class,
            URL.class,
            Path.class,
            File.class,
            InetAddress.class,
            DateTimeFormatter.class,
            OptionalInt.class,
            OptionalLong.class,
            OptionalDouble.class,
            Collections.emptyList().getClass(),
            Collections.emptySet().getClass(),
            Collections.emptyMap().getClass());

    private static final Set<Class<?>> UNMODIFIABLE_LISTS =
            Set.copyOf(List.of(List.of().getClass(), List.of(1).getClass()));

    private static final Set<String> LIVE = Set.of(
            "java.lang.Thread",
            "java.lang.ClassLoader",
            "java.util.concurrent.Future",
            "org.reactivestreams.Publisher",
            "org.springframework.aop.SpringProxy",
            "org.springframework.beans.factory.BeanFactory");

    /** Where maps keep the views that they make on demand. */
    private static final Set<String> MAP_VIEWS = Set.of("keySet", "values", "entrySet");

    private CopyMethods() {}

    static Serializer of(Class<?> type, Kryo kryo, List<ResultRule> rules) {
        if (EqualityKind.isScalar(type) || IMMUTABLE.stream().anyMatch(each -> each.isAssignableFrom(type))) {
            return CopyOnly.sharing();
        }
        if (Types.isResourceType(type)
                || Types.isSingleUse(type)
                || Types.isAny(type, LIVE)
                || Proxy.isProxyClass(type)) {
            return refusing(type, "is a resource, a stream or a proxy, and not data");
        }
        if (type.isArray() || PLAIN_COLLECTIONS.contains(type)) {
            return kryo.getDefaultSerializer(type);
        }
        if (type == LinkedHashMap.class) {
            return new LinkedMapCopy();
        }
        if (type == Optional.class) {
            return new CopyOnly((each, value) -> ((Optional<?>) value).map(each::copy));
        }
        if (UNMODIFIABLE_LISTS.contains(type)) {
            return new CopyOnly(
                    (each, list) -> ((List<?>) list).stream().map(each::copy).toList());
        }
        if (Map.Entry.class.isAssignableFrom(type) && JdkViews.isView(type)) {
            return new CopyOnly((each, entry) -> new AbstractMap.SimpleEntry<>(
                    each.copy(((Map.Entry) entry).getKey()), each.copy(((Map.Entry) entry).getValue())));
        }
        if (Date.class.isAssignableFrom(type) && Types.isJdk(type)) {
            return new CopyOnly((each, date) -> ((Date) date).clone());
        }
        return byFields(type, kryo, rules);
    }

    private static Serializer byFields(Class<?> type, Kryo kryo, List<ResultRule> rules) {
        List<Field> fields = Stream.<Class<?>>iterate(type, each -> each != null, Class::getSuperclass)
                .flatMap(each -> Stream.of(each.getDeclaredFields()))
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .toList();
        if (fields.stream().allMatch(CopyMethods::isConstant)
                || (type.isHidden() && Comparator.class.isAssignableFrom(type))) {
            return CopyOnly.sharing();
        }
        if (type.isHidden()) {
            return refusing(type, "is a lambda that holds an object which can change");
        }
        if (!fields.stream().allMatch(Field::trySetAccessible)) {
            boolean losesState = fields.stream()
                    .anyMatch(field -> Modifier.isTransient(field.getModifiers())
                            && field.getDeclaringClass().getClassLoader() != null
                            && field.trySetAccessible());
            return Serializable.class.isAssignableFrom(type) && !losesState
                    ? new SerializationCopy()
                    : refusing(type, "has closed fields, and cannot be serialized whole");
        }
        if (type.isRecord()) {
            return new CopyOnly(new RecordCopy(type));
        }
        var config = new FieldSerializer.FieldSerializerConfig();
        config.setIgnoreSyntheticFields(false);
        config.setCopyTransient(rules.stream().noneMatch(rule -> rule.isDetachedByCopy(type)));
        FieldSerializer serializer = new FieldSerializer(kryo, type, config);
        fields.stream()
                .filter(field -> Map.class.isAssignableFrom(type)
                        && MAP_VIEWS.contains(field.getName())
                        && Collection.class.isAssignableFrom(field.getType())
                        && Modifier.isTransient(field.getModifiers())
                        && !Modifier.isFinal(field.getModifiers()))
                .forEach(view -> serializer.removeField(view.getName()));
        return serializer;
    }

    private static boolean isConstant(Field field) {
        return Modifier.isFinal(field.getModifiers()) && EqualityKind.isScalar(field.getType());
    }

    private static Serializer refusing(Class<?> type, String reason) {
        return new CopyOnly((kryo, value) -> {
            throw new UncopyableException(type, reason);
        });
    }

    /** Only a clone keeps the order by access. */
    private static final class LinkedMapCopy extends MapSerializer<LinkedHashMap> {
        @Override
        protected LinkedHashMap createCopy(Kryo kryo, LinkedHashMap original) {
            LinkedHashMap empty = (LinkedHashMap) original.clone();
            empty.clear();
            kryo.reference(empty);
            return empty;
        }
    }
}

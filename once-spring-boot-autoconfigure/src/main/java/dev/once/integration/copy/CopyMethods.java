package dev.once.integration.copy;

import com.esotericsoftware.kryo.kryo5.Kryo;
import com.esotericsoftware.kryo.kryo5.Serializer;
import com.esotericsoftware.kryo.kryo5.serializers.MapSerializer;
import dev.once.core.key.EqualityKind;
import dev.once.core.result.UncopyableException;
import dev.once.core.structure.EntitySupport;
import dev.once.core.structure.ObjectFields;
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
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/**
 * Picks how the objects of a class are copied. Kryo's own choice would share a record's components, and rebuild any
 * collection from its elements alone. So its collection serializers get only the classes that are nothing more, an
 * application's classes go field by field, and the JDK's others, whose fields are closed, through Java serialization.
 */
@SuppressWarnings({"rawtypes", "unchecked", "JavaUtilDate", "NonApiType"})
final class CopyMethods {

    private static final Set<Class<?>> PLAIN_COLLECTIONS = Set.of(
            ArrayList.class, LinkedList.class, ArrayDeque.class, HashSet.class, LinkedHashSet.class, TreeSet.class);

    private static final Set<Class<?>> PLAIN_MAPS =
            Set.of(HashMap.class, LinkedHashMap.class, TreeMap.class, ConcurrentHashMap.class);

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

    private static final Set<String> LIVE = Set.of(
            "java.lang.Thread",
            "java.lang.ClassLoader",
            "java.util.concurrent.Future",
            "org.reactivestreams.Publisher",
            "org.springframework.aop.SpringProxy",
            "org.springframework.beans.factory.BeanFactory");

    private CopyMethods() {}

    static Serializer of(Class<?> type, Kryo kryo, EntitySupport entities) {
        if (EqualityKind.isScalar(type)
                || entities.isMetadata(type)
                || IMMUTABLE.stream().anyMatch(each -> each.isAssignableFrom(type))) {
            return CopyOnly.sharing();
        }
        if (entities.isProxy(type)) {
            return new CopyOnly((each, proxy) -> entities.detach(proxy));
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
        if (PLAIN_MAPS.contains(type)) {
            return new MapCopy();
        }
        if (ImmutableContainerCopy.supports(type)) {
            return new CopyOnly(ImmutableContainerCopy::copy);
        }
        if (Map.Entry.class.isAssignableFrom(type) && JdkViews.isView(type)) {
            return new CopyOnly((each, entry) -> new AbstractMap.SimpleEntry<>(
                    each.copy(((Map.Entry) entry).getKey()), each.copy(((Map.Entry) entry).getValue())));
        }
        if (Date.class.isAssignableFrom(type) && Types.isJdk(type)) {
            return new CopyOnly((each, date) -> ((Date) date).clone());
        }
        return byFields(type, kryo, entities);
    }

    private static Serializer byFields(Class<?> type, Kryo kryo, EntitySupport entities) {
        List<Field> fields = ObjectFields.all(type);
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
        return new FieldCopy(kryo, type, entities);
    }

    private static boolean isConstant(Field field) {
        return Modifier.isFinal(field.getModifiers()) && EqualityKind.isScalar(field.getType());
    }

    private static Serializer refusing(Class<?> type, String reason) {
        return new CopyOnly((kryo, value) -> {
            throw new UncopyableException(type, reason);
        });
    }

    /** Kryo's own forgets a map's copy, so that a map which is held twice, or seen through a view, would become two. */
    private static final class MapCopy extends MapSerializer<Map> {
        @Override
        protected Map createCopy(Kryo kryo, Map original) {
            Map empty;
            if (original instanceof LinkedHashMap linked) {
                // Only a clone keeps the order by access.
                empty = (Map) linked.clone();
                empty.clear();
            } else {
                empty = original instanceof TreeMap sorted
                        ? new TreeMap(sorted.comparator())
                        : kryo.newInstance(original.getClass());
            }
            kryo.reference(empty);
            return empty;
        }
    }
}

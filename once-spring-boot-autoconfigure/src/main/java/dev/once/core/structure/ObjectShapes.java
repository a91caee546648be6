package dev.once.core.structure;

import dev.once.core.structure.ObjectShape.Content;
import dev.once.core.support.Types;
import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Works out the {@link ObjectShape} of each object, once for its class. */
final class ObjectShapes {

    /** A class's shape, and those of its objects that are beans. */
    private record Known(ObjectShape shape, List<WeakReference<Object>> beans) {}

    /** A value of Once's on a class of the JDK would keep Once's class loader alive. */
    private static final Map<Class<?>, Known> OF_JDK = new ConcurrentHashMap<>();

    private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

    /** One of Spring's proxies has about this much in advice alone. Only the target of an interface projection is added. */
    private static final int PROXY = 1024;

    /** The guess for what a closed field points at, such as the date of a {@code LocalDateTime}. */
    private static final int UNSEEN = 24;

    private static final Set<String> SHARED_TYPES = Set.of(
            "java.lang.Class",
            "java.lang.ClassLoader",
            "java.lang.Enum",
            "java.lang.Thread",
            "java.time.ZoneId",
            "java.util.Currency",
            "java.util.Locale",
            "org.apache.commons.logging.Log",
            "org.apache.logging.log4j.Logger",
            "org.slf4j.Logger",
            "org.springframework.beans.factory.BeanFactory");

    private static final List<Class<?>> HOLDERS =
            List.of(Optional.class, AtomicReference.class, CompletableFuture.class, Map.Entry.class);

    private static final Set<String> CONTAINER_METHODS = Set.of("size", "iterator", "entrySet");

    private final ClassValue<Known> ofOthers;

    ObjectShapes(EntitySupport entities) {
        this.ofOthers = new ClassValue<>() {
            @Override
            protected Known computeValue(Class<?> type) {
                return new Known(shapeOf(type, entities), SingletonBeans.of(type));
            }
        };
    }

    ObjectShape of(Object part) {
        if (part instanceof String) {
            return ObjectShape.TEXT;
        }
        ClassLoader loader = part.getClass().getClassLoader();
        Known known = loader == null || loader == PLATFORM ? ofJdk(part) : ofOthers.get(part.getClass());
        return SingletonBeans.isAmong(known.beans(), part) ? ObjectShape.SHARED : known.shape();
    }

    private static Known ofJdk(Object part) {
        Class<?> type = part.getClass();
        Known known = OF_JDK.get(type);
        if (known == null) {
            ObjectShape shape = JdkWrappers.isWrapper(part) ? ObjectShape.WRAPPER : shapeOf(type, EntitySupport.NONE);
            known = new Known(shape, SingletonBeans.of(type));
            OF_JDK.put(type, known);
        }
        return known;
    }

    private static ObjectShape shapeOf(Class<?> type, EntitySupport entities) {
        try {
            return type.isArray() ? ofArray(type.getComponentType()) : ofClass(type, entities);
        } catch (RuntimeException | LinkageError unreadable) {
            return ObjectShape.leaf(UNSEEN, null);
        }
    }

    private static ObjectShape ofArray(Class<?> element) {
        long slot = JdkSizes.slot(element);
        return element.isPrimitive()
                ? ObjectShape.leaf(JdkSizes.ARRAY_HEADER, array -> slot * Array.getLength(array))
                : new ObjectShape(JdkSizes.ARRAY_HEADER, null, List.of(), Content.ARRAY, JdkSizes.REFERENCE);
    }

    private static ObjectShape ofClass(Class<?> type, EntitySupport entities) {
        ToLongFunction<Object> bulk = JdkSizes.bulk(type);
        if (bulk == null
                && (Types.isResourceType(type) || Types.isAny(type, SHARED_TYPES) || entities.isMetadata(type))) {
            return ObjectShape.SHARED;
        }
        Function<Object, List<?>> hidden = HiddenParts.of(type);
        if (Proxy.isProxyClass(type) || Types.isAny(type, Set.of("org.springframework.aop.SpringProxy"))) {
            return hidden == null ? ObjectShape.leaf(PROXY, null) : new ObjectShape(PROXY, hidden);
        }
        List<Field> all = ObjectFields.all(type);
        long size = JdkSizes.aligned(JdkSizes.HEADER
                + all.stream()
                        .mapToLong(field -> JdkSizes.slot(field.getType()))
                        .sum());
        if (hidden != null) {
            return new ObjectShape(size, hidden);
        }
        if (entities.isProxy(type)) {
            return new ObjectShape(
                    size + 4 * UNSEEN,
                    proxy -> Collections.singletonList(entities.isUnloaded(proxy) ? null : entities.unwrap(proxy)));
        }
        List<Field> readable = ObjectFields.of(type).readable();
        long closed = all.stream()
                .filter(field -> !field.getType().isPrimitive() && !readable.contains(field))
                .count();
        List<Field> followed = readable.stream()
                .filter(field -> !field.getType().isPrimitive())
                .filter(field -> !(Modifier.isTransient(field.getModifiers()) && entities.isBookkeeping(field)))
                .toList();
        Class<?> base = jdkBase(type);
        Content content = contentOf(type, base);
        return switch (content) {
            case COLLECTION, MAP -> {
                int each = JdkSizes.perElement(base);
                yield new ObjectShape(size + Math.min(closed, 1) * (UNSEEN + each), null, followed, content, each);
            }
            case NONE ->
                new ObjectShape(size + (type == BigDecimal.class ? 0 : closed * UNSEEN), bulk, followed, content, 0);
            default -> new ObjectShape(size, null, followed, content, 0);
        };
    }

    private static Class<?> jdkBase(Class<?> type) {
        return Types.isJdk(type) ? type : jdkBase(type.getSuperclass());
    }

    private static Content contentOf(Class<?> type, Class<?> base) {

        if (type == base && HOLDERS.stream().anyMatch(holder -> holder.isAssignableFrom(type))) {
            return Content.HOLDER;
        }
        boolean map = Map.class.isAssignableFrom(base);
        if (!(map || Collection.class.isAssignableFrom(base)) || (type != base && hasOwnAccess(type, base))) {
            return Content.NONE;
        }
        return map ? Content.MAP : Content.COLLECTION;
    }

    /** Whether a subclass of a JDK container has its own way to its elements, which might load them. */
    private static boolean hasOwnAccess(Class<?> type, Class<?> base) {
        return Modifier.isAbstract(base.getModifiers())
                || Stream.of(type.getMethods())
                        .filter(method -> !Types.isJdk(method.getDeclaringClass()))
                        .anyMatch(method ->
                                method.getParameterCount() == 0 && CONTAINER_METHODS.contains(method.getName()));
    }
}

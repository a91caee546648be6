package dev.once.core.structure;

import dev.once.core.support.Types;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How much the objects of one class take themselves, and how to reach those that they point at. It reads the application's
 * fields and calls the JDK's methods, so none of the application's code can load anything. What fails counts as empty.
 */
final class ObjectShape {

    /** What an object holds besides its readable fields. */
    private enum Content {
        NONE,
        ARRAY,
        COLLECTION,
        MAP,
        /** One or two values, as an {@code Optional} has. */
        HOLDER,
        /** A view that may hide a lazy collection. */
        WRAPPER,
        ENTITY_PROXY,
        /** What {@link HiddenParts} lists. */
        HIDDEN
    }

    /** For what lives on whether or not a result points at it. */
    static final ObjectShape SHARED = leaf(0, null);

    static final ObjectShape TEXT = leaf(0, text -> JdkSizes.of((String) text));

    static final ObjectShape WRAPPER = new ObjectShape(24, null, List.of(), Content.WRAPPER, 0);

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

    private final long size;
    private final @Nullable ToLongFunction<Object> bulk;
    private final Field[] fields;
    private final Content content;
    private final int perElement;
    private final Function<Object, List<?>> hidden;

    private ObjectShape(
            long size, @Nullable ToLongFunction<Object> bulk, List<Field> fields, Content content, int perElement) {
        this.size = size;
        this.bulk = bulk;
        this.fields = fields.toArray(Field[]::new);
        this.content = content;
        this.perElement = perElement;
        this.hidden = part -> List.of();
    }

    private ObjectShape(long size, Function<Object, List<?>> hidden) {
        this.size = size;
        this.bulk = null;
        this.fields = new Field[0];
        this.content = Content.HIDDEN;
        this.perElement = 0;
        this.hidden = hidden;
    }

    private static ObjectShape leaf(long size, @Nullable ToLongFunction<Object> bulk) {
        return new ObjectShape(size, bulk, List.of(), Content.NONE, 0);
    }

    static ObjectShape of(Class<?> type, EntitySupport entities) {
        try {
            return type.isArray() ? ofArray(type.getComponentType()) : ofClass(type, entities);
        } catch (RuntimeException | LinkageError unreadable) {
            return leaf(UNSEEN, null);
        }
    }

    private static ObjectShape ofArray(Class<?> element) {
        long slot = JdkSizes.slot(element);
        return element.isPrimitive()
                ? leaf(JdkSizes.ARRAY_HEADER, array -> slot * Array.getLength(array))
                : new ObjectShape(JdkSizes.ARRAY_HEADER, null, List.of(), Content.ARRAY, JdkSizes.REFERENCE);
    }

    private static ObjectShape ofClass(Class<?> type, EntitySupport entities) {
        ToLongFunction<Object> bulk = JdkSizes.bulk(type);
        if (bulk == null
                && (Types.isResourceType(type) || Types.isAny(type, SHARED_TYPES) || entities.isMetadata(type))) {
            return SHARED;
        }
        Function<Object, List<?>> hidden = HiddenParts.of(type);
        if (Proxy.isProxyClass(type) || Types.isAny(type, Set.of("org.springframework.aop.SpringProxy"))) {
            return hidden == null ? leaf(PROXY, null) : new ObjectShape(PROXY, hidden);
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
            return new ObjectShape(size + 4 * UNSEEN, null, List.of(), Content.ENTITY_PROXY, 0);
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

    boolean isLeaf() {
        return fields.length == 0 && content == Content.NONE;
    }

    /** Whether looking into it takes microseconds. */
    boolean isSlowToOpen() {
        return content == Content.WRAPPER;
    }

    /** The bytes of an object without those that it points at. */
    long ownBytes(Object part) {
        return JdkSizes.aligned(
                size + (bulk != null ? bulk.applyAsLong(part) : perElement == 0 ? 0 : perElement * elements(part)));
    }

    /** The bytes of an object whose fields hold only the commonest values, with those values, or 0 for any other. */
    long flatBytes(Object part) {
        if (content != Content.NONE || bulk != null) {
            return 0;
        }
        long bytes = size;
        for (Field field : fields) {
            Object value = ObjectFields.read(field, part);
            long common = value == null ? 0 : JdkSizes.ofCommon(value);
            if (value != null && common == 0) {
                return 0;
            }
            bytes += common;
        }
        return bytes;
    }

    /** How many references {@link #forEachChild} shows, counting those that are {@code null}. */
    long childCount(Object part) {
        return fields.length + (content == Content.MAP ? 2 : 1) * elements(part);
    }

    private long elements(Object part) {
        try {
            return switch (content) {
                case NONE -> 0;
                case ARRAY -> ((Object[]) part).length;
                case COLLECTION -> ((Collection<?>) part).size();
                case MAP -> ((Map<?, ?>) part).size();
                case HOLDER -> part instanceof Map.Entry ? 2 : 1;
                case WRAPPER, ENTITY_PROXY -> 1;
                case HIDDEN -> hidden.apply(part).size();
            };
        } catch (RuntimeException changed) {
            return 0;
        }
    }

    /** Shows an object's fields, and at most so many of its elements. */
    void forEachChild(Object part, long most, EntitySupport entities, Consumer<@Nullable Object> visitor) {
        try {
            for (Field field : fields) {
                visitor.accept(ObjectFields.read(field, part));
            }
            if (content != Content.NONE) {
                showContent(part, most, entities, visitor);
            }
        } catch (RuntimeException changed) {
            // Another thread may edit a collection meanwhile. What was seen of it stands.
        }
    }

    private void showContent(Object part, long most, EntitySupport entities, Consumer<@Nullable Object> visitor) {
        switch (content) {
            case ARRAY -> {
                Object[] array = (Object[]) part;
                for (int i = 0; i < array.length && i < most; i++) {
                    visitor.accept(array[i]);
                }
            }
            case COLLECTION -> {
                Iterator<?> each = ((Collection<?>) part).iterator();
                for (long i = 0; i < most && each.hasNext(); i++) {
                    visitor.accept(each.next());
                }
            }
            case MAP -> {
                Iterator<?> each = ((Map<?, ?>) part).entrySet().iterator();
                for (long i = 0; i < most && each.hasNext(); i += 2) {
                    showHeld(each.next(), visitor);
                }
            }
            case HOLDER -> showHeld(part, visitor);
            case WRAPPER -> visitor.accept(behind(part));
            case ENTITY_PROXY -> visitor.accept(entities.isUnloaded(part) ? null : entities.unwrap(part));
            case HIDDEN -> hidden.apply(part).stream().limit(most).forEach(visitor);
            case NONE -> {}
        }
    }

    private static void showHeld(Object holder, Consumer<@Nullable Object> visitor) {
        if (holder instanceof Map.Entry<?, ?> entry) {
            visitor.accept(entry.getKey());
            visitor.accept(entry.getValue());
        } else if (holder instanceof Optional<?> optional) {
            visitor.accept(optional.orElse(null));
        } else if (holder instanceof AtomicReference<?> reference) {
            visitor.accept(reference.get());
        } else {
            visitor.accept(((CompletableFuture<?>) holder).getNow(null));
        }
    }

    /** The serial form of one of the JDK's own collections shows nothing, but the view of such a one is safe to read. */
    private static @Nullable Object behind(Object wrapper) {
        Object inner = JdkWrappers.wrapped(wrapper);
        if (inner == null || inner instanceof Collection || inner instanceof Map || !Types.isJdk(inner.getClass())) {
            return inner;
        }
        return wrapper instanceof Map<?, ?> map
                ? new Object[] {map.keySet().toArray(), map.values().toArray()}
                : ((Collection<?>) wrapper).toArray();
    }
}

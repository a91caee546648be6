package dev.once.core.structure;

import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * How much the objects of one class take themselves, and how to reach those that they point at. It reads the application's
 * fields and calls the JDK's methods, so none of the application's code can load anything. What fails counts as empty.
 */
final class ObjectShape {

    /** What an object holds besides its readable fields. */
    enum Content {
        NONE,
        ARRAY,
        COLLECTION,
        MAP,
        /** One or two values, as an {@code Optional} has. */
        HOLDER,
        /** A view that may hide a lazy collection. */
        WRAPPER,
        /** What only its library can list: {@link HiddenParts}, or the entity behind a proxy. */
        HIDDEN
    }

    /** For what lives on whether or not a result points at it. */
    static final ObjectShape SHARED = leaf(0, null);

    static final ObjectShape TEXT = leaf(0, text -> JdkSizes.of((String) text));

    static final ObjectShape WRAPPER = new ObjectShape(24, null, List.of(), Content.WRAPPER, 0);

    private final long size;
    private final @Nullable ToLongFunction<Object> bulk;
    private final Field[] fields;
    private final Content content;
    private final int perElement;
    private final Function<Object, List<?>> hidden;

    ObjectShape(long size, @Nullable ToLongFunction<Object> bulk, List<Field> fields, Content content, int perElement) {
        this.size = size;
        this.bulk = bulk;
        this.fields = fields.toArray(Field[]::new);
        this.content = content;
        this.perElement = perElement;
        this.hidden = part -> List.of();
    }

    ObjectShape(long size, Function<Object, List<?>> hidden) {
        this.size = size;
        this.bulk = null;
        this.fields = new Field[0];
        this.content = Content.HIDDEN;
        this.perElement = 0;
        this.hidden = hidden;
    }

    static ObjectShape leaf(long size, @Nullable ToLongFunction<Object> bulk) {
        return new ObjectShape(size, bulk, List.of(), Content.NONE, 0);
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
                case WRAPPER -> 1;
                case HIDDEN -> hidden.apply(part).size();
            };
        } catch (RuntimeException changed) {
            return 0;
        }
    }

    /** Shows an object's fields, and at most so many of its elements. */
    void forEachChild(Object part, long most, Consumer<@Nullable Object> visitor) {
        try {
            for (Field field : fields) {
                visitor.accept(ObjectFields.read(field, part));
            }
            if (content != Content.NONE) {
                showContent(part, most, visitor);
            }
        } catch (RuntimeException changed) {
            // Another thread may edit a collection meanwhile. What was seen of it stands.
        }
    }

    private void showContent(Object part, long most, Consumer<@Nullable Object> visitor) {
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

    /** What a view wraps. If serialization shows only the JDK's stand-in for that, it cannot be lazy, so the view itself is read. */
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

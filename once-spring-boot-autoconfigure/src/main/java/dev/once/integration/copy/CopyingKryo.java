package dev.once.integration.copy;

import com.esotericsoftware.kryo.kryo5.Kryo;
import com.esotericsoftware.kryo.kryo5.KryoException;
import com.esotericsoftware.kryo.kryo5.Serializer;
import com.esotericsoftware.kryo.kryo5.objenesis.instantiator.ObjectInstantiator;
import com.esotericsoftware.kryo.kryo5.objenesis.instantiator.basic.ConstructorInstantiator;
import com.esotericsoftware.kryo.kryo5.objenesis.strategy.StdInstantiatorStrategy;
import dev.once.core.result.UncopyableException;
import dev.once.core.structure.EntitySupport;
import dev.once.core.support.Types;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A Kryo that only copies, and refuses where a copy would differ from its original. */
@SuppressWarnings({"rawtypes", "unchecked", "ReferenceEquality"})
final class CopyingKryo extends Kryo {

    /** Well within a thread's stack, so that what one caller could copy, every caller can. */
    private static final int MAX_DEPTH = 200;

    private final EntitySupport entities;
    private final BiFunction<Class<?>, Kryo, Serializer> methods;
    private final IdentityHashMap<Class<?>, ObjectInstantiator<?>> instantiators = new IdentityHashMap<>();
    private final IdentityHashMap<Class<?>, Serializer> serializers = new IdentityHashMap<>();

    /** The sets and maps of the graph, each original followed by its copy. */
    private final List<Object> lookups = new ArrayList<>();

    /** What is left to do for the entities that lie deep. */
    private final Queue<Runnable> postponed = new ArrayDeque<>();

    private boolean detachesViews;
    private int depth;

    CopyingKryo(EntitySupport entities, BiFunction<Class<?>, Kryo, Serializer> methods) {
        this.entities = entities;
        this.methods = methods;
    }

    /** Copies a graph, and remembers the copy of each part until {@link #forget}. */
    Object copyGraph(Object value, boolean check, boolean detachesViews) {
        this.detachesViews = detachesViews;
        depth = 0;
        try {
            Object copy = Objects.requireNonNull(copy(JdkViews.detached(value)));
            // Which entities lie deep depends on the order of sets, so the first copy's check does not speak for this
            // one.
            boolean checks = check || !postponed.isEmpty();
            while (!postponed.isEmpty()) {
                postponed.remove().run();
            }
            for (int i = 0; checks && i < lookups.size(); i += 2) {
                checkLookup(lookups.get(i), lookups.get(i + 1));
            }
            return copy;
        } catch (RuntimeException | LinkageError | StackOverflowError e) {
            throw refusal(value, e);
        }
    }

    /** The copy of a part of the last graph, or the part itself if it was shared or never met. */
    Object copyOf(Object part) {
        var copies = getOriginalToCopyMap();
        return copies == null ? part : copies.get(part, part);
    }

    /** Kryo would forget its copies at the end of the outermost one. */
    @Override
    public void reset() {}

    void forget() {
        super.reset();
        lookups.clear();
        postponed.clear();
    }

    /** Whether an entity is to be finished later. Associations can lead through a whole table, and no stack holds that. */
    boolean isDeep() {
        return depth > MAX_DEPTH / 2;
    }

    void postpone(Runnable rest) {
        postponed.add(rest);
    }

    @Override
    public <T> @Nullable T copy(@Nullable T part) {
        if (part == null || part instanceof String) {
            return part;
        }
        Object original = vetted(part);
        if (getSerializer(original.getClass()).isImmutable()) {
            return (T) original;
        }
        Object known = copyOf(original);
        if (known != original) {
            return (T) known;
        }
        if (++depth > MAX_DEPTH) {
            throw new UncopyableException(original.getClass(), "lies more than " + MAX_DEPTH + " objects deep");
        }
        Object source = detachesViews ? JdkViews.detached(original) : original;
        Object copy = source == original ? super.copy(original) : remember(original, super.copy(source));
        depth--;
        if ((copy instanceof Set || copy instanceof Map) && !entities.isUnloaded(original)) {
            lookups.add(original);
            lookups.add(copy);
        }
        return (T) copy;
    }

    /** What is copied in a part's place. */
    Object vetted(Object part) {
        Object original = entities.unwrap(part);
        if (entities.hasUnloadedAttribute(original)) {
            throw new UncopyableException(original.getClass(), "has a lazy attribute that is not loaded");
        }
        return original;
    }

    @Override
    public Serializer getSerializer(Class type) {
        Serializer serializer = serializers.get(type);
        if (serializer == null) {
            serializer = methods.apply(type, this);
            serializers.put(type, serializer);
        }
        return serializer;
    }

    /** The JDK's collections need their constructors. Those of an application's class may do anything, and do not run. */
    @Override
    public <T> T newInstance(Class<T> type) {
        return (T) instantiators
                .computeIfAbsent(
                        type,
                        any -> Types.isJdk(type)
                                ? new ConstructorInstantiator<>(type)
                                : new StdInstantiatorStrategy().newInstantiatorOf(type))
                .newInstance();
    }

    /** Notes a copy that could be built only after its parts. A cycle through those may have built one already. */
    Object remember(Object original, Object copy) {
        var copies = getOriginalToCopyMap();
        Object earlier = copies.get(original);
        if (earlier == null) {
            copies.put(original, copy);
        }
        return earlier == null ? copy : earlier;
    }

    private static Collection<?> keysOf(Object container) {
        return container instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) container;
    }

    /** In a cycle, an element may be hashed or compared before all of its fields are set. */
    private static void checkLookup(Object original, Object copy) {
        Collection<?> keys = keysOf(copy);
        if (keysOf(original).size() != keys.size() || !keys.stream().allMatch(keys::contains)) {
            throw new UncopyableException(original.getClass(), "would not find its own elements in the copy");
        }
    }

    /** Another exception's message may quote the result. */
    private static UncopyableException refusal(Object value, Throwable failure) {
        Throwable cause = failure;
        while (cause instanceof KryoException && cause.getCause() != null) {
            cause = cause.getCause();
        }
        return cause instanceof UncopyableException refusal
                ? refusal
                : new UncopyableException(
                        value.getClass(), "failed with " + cause.getClass().getName() + " while it was copied");
    }
}

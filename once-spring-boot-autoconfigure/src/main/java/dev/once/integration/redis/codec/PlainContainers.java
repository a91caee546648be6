package dev.once.integration.redis.codec;

import dev.once.core.key.Keys;
import dev.once.core.structure.JdkWrappers;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells the collections and maps that are nothing but their elements, so that any other of their kind can stand for them.
 * The rest have fields, or a way to look keys up, that JSON does not carry.
 */
final class PlainContainers {

    /** These with their nested views, which all find an element by {@code equals}. */
    private static final Pattern BY_EQUALS = Pattern.compile(
            "java\\.util\\.(concurrent\\.)?((Linked|Concurrent)?Hash(Map|Set)"
                    + "|Hashtable|EnumMap|\\w+EnumSet|CopyOnWriteArraySet|ArrayDeque|(Concurrent)?Linked\\w*(Queue|Deque)"
                    + "|ImmutableCollections|Collections\\$(Empty|Singleton)\\w+)(\\$.*)?"
                    + "|kotlin\\.collections\\.(Empty|builders\\.).*|com\\.google\\.common\\.collect\\.\\w*Immutable.*");

    /** Libraries whose lists hold nothing besides their elements. */
    private static final Pattern LIBRARY =
            Pattern.compile("(java|kotlin\\.collections|com\\.google\\.common\\.collect)\\..*");

    /** What {@code Map.of}, {@code Set.of} and {@code EnumSet} are serialized as. */
    private static final Set<String> PLAIN_PROXIES =
            Set.of("java.util.CollSer", "java.util.EnumSet$SerializationProxy");

    private PlainContainers() {}

    static boolean isPlain(Object container) {
        String name = container.getClass().getName();
        if (!Keys.isOnlyItsElements(container)) {
            return false;
        }
        boolean justASequence = container instanceof List
                || !(container instanceof Set || container instanceof Map || container instanceof Queue);
        if (justASequence && LIBRARY.matcher(name).matches()) {
            return true;
        }
        if (JdkWrappers.isWrapper(container)) {
            Object inner = JdkWrappers.wrapped(container);
            return inner != null && (PLAIN_PROXIES.contains(inner.getClass().getName()) || isPlain(inner));
        }
        if (container instanceof SortedMap || container instanceof SortedSet) {
            Collection<?> keys = container instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) container;
            return LIBRARY.matcher(name).matches()
                    && comparator(container) == null
                    && keys.stream().allMatch(PlainContainers::sortsAsItEquals);
        }
        if (container instanceof Properties properties && container.getClass() == Properties.class) {
            // Otherwise it has defaults.
            return properties.keySet().containsAll(properties.stringPropertyNames());
        }
        return BY_EQUALS.matcher(name).matches();
    }

    static @Nullable Object comparator(Object sorted) {
        return sorted instanceof SortedMap<?, ?> map ? map.comparator() : ((SortedSet<?>) sorted).comparator();
    }

    private static boolean sortsAsItEquals(Object key) {
        return key instanceof Enum || (TypeShape.isJdk(key.getClass()) && !(key instanceof BigDecimal));
    }
}

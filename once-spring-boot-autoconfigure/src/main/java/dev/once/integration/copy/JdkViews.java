package dev.once.integration.copy;

import dev.once.core.support.Types;
import java.io.Serializable;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The JDK's views, such as {@code subList} and {@code values()}, which have closed fields and no serial form. */
final class JdkViews {

    /** The classes whose sets and maps are known to look up by {@code equals}. */
    private static final Set<Class<?>> BY_EQUALS = Set.of(HashMap.class, LinkedHashMap.class, Collectors.class);

    private JdkViews() {}

    /** Whether an application can hold this class only by an interface. */
    static boolean isUnnameable(Class<?> type) {
        return Types.isJdk(type) && !Modifier.isPublic(type.getModifiers());
    }

    static boolean isView(Class<?> type) {
        return isUnnameable(type) && !Serializable.class.isAssignableFrom(type);
    }

    /**
     * A plain collection in place of a view. Within a result it no longer follows the part that the view showed, so
     * there it is only for a copy that nobody asked for.
     */
    static Object detached(Object result) {
        if (!isView(result.getClass()) || result instanceof Queue) {
            return result;
        }
        boolean byEquals = BY_EQUALS.contains(result.getClass().getNestHost());
        if (result instanceof SortedSet<?> sorted) {
            return new TreeSet<>(sorted);
        }
        if (result instanceof Set<?> set) {
            return byEquals ? new LinkedHashSet<>(set) : result;
        }
        if (result instanceof Map<?, ?> map) {
            return byEquals ? new LinkedHashMap<>(map) : result;
        }
        return result instanceof Collection<?> elements ? new ArrayList<>(elements) : result;
    }
}

package dev.once.core.control;

import dev.once.core.store.MemoizedOverload;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a container knows about the objects that it made. */
public interface InstanceResolver {

    InstanceResolver NONE = new InstanceResolver() {};

    /** An object and, if it is a proxy, the targets behind it. */
    default List<Object> behind(Object instance) {
        return List.of(instance);
    }

    /** The overloads of an object's annotated methods, whether or not they have run. */
    default List<MemoizedOverload> overloadsOf(Object instance) {
        return List.of();
    }

    /** For each overload of an annotated method that takes these arguments, their frozen key, if they have one. */
    default Map<MemoizedOverload, Set<Object>> keysOf(Object instance, String method, @Nullable Object[] arguments) {
        return Map.of();
    }

    /** The name under which other nodes know this object, if it is a singleton. */
    default @Nullable String singletonName(Object instance) {
        return null;
    }

    /** The singleton of that name, if it has been made. */
    default @Nullable Object singleton(String name) {
        return null;
    }
}

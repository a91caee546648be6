package dev.once.core.result;

import dev.once.OnceScope;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an integration knows about the objects of its library, where a method returns or fills them. */
public interface ResultRule {

    /** Whether a result reports a failure although it was returned. */
    default boolean isFailure(Object result) {
        return false;
    }

    /**
     * What speaks against sharing one part of a result, if anything. It is asked on a miss only.
     *
     * @param depth how many objects lie above the part, not counting collections, records and lambdas
     */
    default @Nullable Finding inspect(Object part, int depth, OnceScope scope) {
        return null;
    }

    /**
     * The copies that a method needs unasked.
     *
     * @param returned its declared result type, and the types that this holds
     */
    default Copying copying(Method method, Class<?> beanType, boolean woven, List<Class<?>> returned) {
        return Copying.FOR_ENTITIES;
    }

    /** The types of argument that exist to be written to. */
    default List<Class<?>> outputTypes() {
        return List.of();
    }
}

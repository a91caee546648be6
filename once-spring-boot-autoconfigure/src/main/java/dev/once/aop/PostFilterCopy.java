package dev.once.aop;

import java.util.Collection;
import java.util.Map;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.core.CollectionFactory;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;

/** Hands {@code @PostFilter} a copy of the result, because it filters a collection or map in place. */
record PostFilterCopy(MethodInterceptor advice, Class<?> returnType) implements MethodInterceptor {

    private static final String POST_FILTER = "org.springframework.security.access.prepost.PostFilter";

    static boolean isNeeded(Declared declared, Class<?> type) {
        return Stream.concat(declared.variants().stream(), Stream.of(type))
                .anyMatch(element -> MergedAnnotations.from(element, SearchStrategy.TYPE_HIERARCHY)
                        .isPresent(POST_FILTER));
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        Object result = advice.invoke(invocation);
        if (result instanceof Collection<?> collection) {
            Collection<Object> copy = CollectionFactory.createApproximateCollection(collection, collection.size());
            if (!returnType.isInstance(copy)) {
                copy = CollectionFactory.createCollection(result.getClass(), collection.size());
            }
            copy.addAll(collection);
            return copy;
        }
        if (result instanceof Map<?, ?> map) {
            Map<Object, Object> copy = CollectionFactory.createApproximateMap(map, map.size());
            if (!returnType.isInstance(copy)) {
                copy = CollectionFactory.createMap(result.getClass(), map.size());
            }
            copy.putAll(map);
            return copy;
        }
        return result;
    }
}

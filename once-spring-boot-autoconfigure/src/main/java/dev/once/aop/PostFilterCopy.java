package dev.once.aop;

import dev.once.Once;
import java.io.Serializable;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.ComposablePointcut;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.aop.support.annotation.AnnotationMatchingPointcut;
import org.springframework.core.CollectionFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;

/**
 * Hands {@code @PostFilter} a copy of the result, because it filters a collection or map in place. That goes for every
 * such method, since one without {@code @Once} may pass a memoized result on.
 */
public final class PostFilterCopy extends DefaultPointcutAdvisor {

    private static final long serialVersionUID = 1L;

    /** Just inside Spring Security's advisor for that annotation. */
    private static final int ORDER = 601;

    public PostFilterCopy(Class<? extends Annotation> postFilter) {
        super(
                new ComposablePointcut(new AnnotationMatchingPointcut(null, postFilter, true))
                        .union(new AnnotationMatchingPointcut(postFilter, true)),
                (MethodInterceptor & Serializable) PostFilterCopy::copy);
        setOrder(ORDER);
    }

    private static @Nullable Object copy(MethodInvocation invocation) throws Throwable {
        Object result = invocation.proceed();
        Class<?> declared = invocation.getMethod().getReturnType();
        try {
            if (result instanceof Collection<?> collection) {
                Collection<Object> like = CollectionFactory.createApproximateCollection(collection, collection.size());
                Collection<Object> copy = declared.isInstance(like)
                        ? like
                        : CollectionFactory.createCollection(result.getClass(), collection.size());
                copy.addAll(collection);
                return copy;
            }
            if (result instanceof Map<?, ?> map) {
                Map<Object, Object> like = CollectionFactory.createApproximateMap(map, map.size());
                Map<Object, Object> copy =
                        declared.isInstance(like) ? like : CollectionFactory.createMap(result.getClass(), map.size());
                copy.putAll(map);
                return copy;
            }
        } catch (IllegalArgumentException | UnsupportedOperationException cannotBeCopied) {
            Method method = AopUtils.getMostSpecificMethod(
                    invocation.getMethod(),
                    Objects.requireNonNull(invocation.getThis()).getClass());
            if (AnnotatedElementUtils.findMergedAnnotation(method, Once.class) != null) {
                throw new MisuseException(List.of("@Once on " + method.getName() + ": @PostFilter needs a copy, but a "
                        + declared.getName() + " cannot be copied. Return a List, Set or Map"));
            }
        }
        return result;
    }
}

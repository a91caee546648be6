package dev.once.integration.security;

import dev.once.Once;
import dev.once.core.support.Log;
import dev.once.core.support.MisuseException;
import dev.once.core.support.Types;
import java.io.Serializable;
import java.lang.annotation.Annotation;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.ComposablePointcut;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.aop.support.annotation.AnnotationMatchingPointcut;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Hands {@code @PostFilter} and {@code @AuthorizeReturnObject} a copy of the result, because they edit a collection or map in place. That goes for every
 * such method, since one without {@code @Once} may pass a memoized result on.
 */
public final class CollectionCopyAdvisor extends DefaultPointcutAdvisor {

    private static final long serialVersionUID = 1L;

    /** Just inside Spring Security's advisor for that annotation, unless its offset moves it. */
    private static final int LEAST_ORDER = 601;

    private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();

    private final Stored stored;

    /** What an HTTP session holds in place of this advisor, whose pointcut is not serializable. The name must stay. */
    private record Stored(Class<? extends Annotation> editor, boolean nested, int onceOrder) implements Serializable {

        private Object readResolve() {
            return new CollectionCopyAdvisor(editor, nested, onceOrder);
        }
    }

    /**
     * A copier for one annotation.
     *
     * @param nested whether the annotation also edits the collections within the result
     */
    public CollectionCopyAdvisor(Class<? extends Annotation> editor, boolean nested, int onceOrder) {
        super(
                new ComposablePointcut(new AnnotationMatchingPointcut(null, editor, true))
                        .union(new AnnotationMatchingPointcut(editor, true)),
                (MethodInterceptor) invocation -> copy(invocation, "@" + editor.getSimpleName(), nested));
        setOrder(Math.max(LEAST_ORDER + 1, onceOrder) - 1);
        stored = new Stored(editor, nested, onceOrder);
    }

    private Object writeReplace() {
        return stored;
    }

    private static @Nullable Object copy(MethodInvocation invocation, String editor, boolean nested) throws Throwable {
        Object result = invocation.proceed();
        if (!(result instanceof Collection || result instanceof Map)) {
            return nested ? withCopiesInside(result) : result;
        }
        Class<?> declared = invocation.getMethod().getReturnType();
        Object copy = copyOf(result);
        if (!declared.isInstance(copy)) {
            copy = sameJdkClass(result);
        }
        if (copy != null) {
            return nested ? withCopiesInside(copy) : copy;
        }
        Method method = AopUtils.getMostSpecificMethod(
                invocation.getMethod(),
                Objects.requireNonNull(invocation.getThis()).getClass());
        if (AnnotatedElementUtils.findMergedAnnotation(method, Once.class) != null) {
            if (nested) {
                // Its result is a deep copy already.
                return result;
            }
            throw new MisuseException(List.of("@Once on " + method.getName() + ": " + editor + " needs a copy, but a "
                    + declared.getName() + " cannot be copied. Return a List, Set or Map"));
        }
        String name = method.getDeclaringClass().getName() + "." + method.getName();
        if (WARNED.add(name)) {
            Log.warn(editor + " on " + name + " edits its result in place, since a " + declared.getName()
                    + " cannot be copied. If that result is memoized, return a List, Set or Map");
        }
        return result;
    }

    /** Replaces the collections within a container that is this caller's own. */
    @SuppressWarnings("unchecked")
    private static @Nullable Object withCopiesInside(@Nullable Object own) {
        if (own instanceof Optional<?> optional) {
            return optional.map(CollectionCopyAdvisor::copyAllLevels);
        }
        if (own instanceof List<?> list && list.stream().anyMatch(CollectionCopyAdvisor::isContainer)) {
            ((List<@Nullable Object>) list).replaceAll(CollectionCopyAdvisor::copyAllLevels);
        } else if (own instanceof Map<?, ?> map && map.values().stream().anyMatch(CollectionCopyAdvisor::isContainer)) {
            ((Map<Object, @Nullable Object>) map).replaceAll((key, value) -> copyAllLevels(value));
        }
        return own;
    }

    /** A collection stays if its copy is of another class, which may not fit where it stands. */
    private static @Nullable Object copyAllLevels(@Nullable Object part) {
        if (!(part instanceof Collection || part instanceof Map)) {
            return withCopiesInside(part);
        }
        Object copy = copyOf(part);
        return part.getClass().isInstance(copy) ? withCopiesInside(copy) : part;
    }

    private static boolean isContainer(@Nullable Object part) {
        return part instanceof Collection || part instanceof Map || part instanceof Optional;
    }

    /** Only the JDK's copy constructors are known to lose nothing. */
    private static @Nullable Object sameJdkClass(Object container) throws ReflectiveOperationException {
        Constructor<?> copier = ClassUtils.getConstructorIfAvailable(
                container.getClass(), container instanceof Map ? Map.class : Collection.class);
        return copier != null && Types.isJdk(container.getClass()) && copier.canAccess(null)
                ? copier.newInstance(container)
                : null;
    }

    private static @Nullable Object copyOf(Object container) {
        // A clone keeps a subclass's fields, a comparator and the way that keys are looked up.
        Method clone = ClassUtils.getMethodIfAvailable(container.getClass(), "clone", new Class<?>[0]);
        if (container instanceof Cloneable && clone != null && clone.trySetAccessible()) {
            return ReflectionUtils.invokeMethod(clone, container);
        }
        if (container instanceof Map<?, ?> map) {
            return map instanceof SortedMap<?, ?> sorted ? new TreeMap<>(sorted) : new LinkedHashMap<>(map);
        }
        if (container instanceof Set<?> set) {
            return set instanceof SortedSet<?> sorted ? new TreeSet<>(sorted) : new LinkedHashSet<>(set);
        }
        return new ArrayList<>((Collection<?>) container);
    }
}

package dev.once.spring.proxy;

import dev.once.Once;
import dev.once.core.support.Log;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.aop.Advisor;
import org.springframework.aop.aspectj.AbstractAspectJAdvice;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.annotation.MergedAnnotation;
import org.springframework.core.annotation.MergedAnnotationPredicates;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ReflectionUtils;

/** Warns where a Resilience4j fallback runs inside Once, which cannot tell its answer from a real one and stores it. */
public final class FallbackWarning implements ProxyInspector {

    private static final String LIBRARY = "io.github.resilience4j.";

    private final Set<List<Object>> warned = ConcurrentHashMap.newKeySet();

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public void inspect(Object bean, String name) {
        Set<String> aspects = bean instanceof Advised proxy ? aspectsInsideOnce(proxy) : Set.of();
        if (aspects.isEmpty()) {
            return;
        }
        Class<?> type = AopProxyUtils.ultimateTargetClass(bean);
        for (Method method : ReflectionUtils.getUniqueDeclaredMethods(type, ReflectionUtils.USER_DECLARED_METHODS)) {
            if (AnnotatedElementUtils.hasAnnotation(method, Once.class)) {
                fallbacks(method, type)
                        .filter(annotation -> aspects.contains(annotation + "Aspect"))
                        .findFirst()
                        .filter(any -> warned.add(List.of(name, method)))
                        .ifPresent(annotation -> Log.warn("@Once on " + name + "." + method.getName()
                                + ": the fallback of its @" + annotation + " is stored like a real result. Use "
                                + "staleOnError instead, or order that aspect before once.order"));
            }
        }
    }

    private static Set<String> aspectsInsideOnce(Advised proxy) {
        return Stream.of(proxy.getAdvisors())
                .dropWhile(advisor -> !(advisor instanceof OnceAdvisor))
                .map(Advisor::getAdvice)
                .filter(AbstractAspectJAdvice.class::isInstance)
                .map(advice -> ((AbstractAspectJAdvice) advice)
                        .getAspectJAdviceMethod()
                        .getDeclaringClass())
                .filter(aspect -> aspect.getName().startsWith(LIBRARY))
                .map(Class::getSimpleName)
                .collect(Collectors.toSet());
    }

    /** The names of the annotations that have one. A method's annotation hides its class's of the same kind. */
    private static Stream<String> fallbacks(Method method, Class<?> type) {
        return Stream.of(method, type)
                .flatMap(each -> MergedAnnotations.from(each, SearchStrategy.TYPE_HIERARCHY).stream())
                .filter(annotation -> annotation.getType().getName().startsWith(LIBRARY))
                .filter(MergedAnnotationPredicates.unique(MergedAnnotation::getType))
                .filter(annotation -> !annotation
                        .getValue("fallbackMethod", String.class)
                        .orElse("")
                        .isEmpty())
                .map(annotation -> annotation.getType().getSimpleName());
    }
}

package dev.once.integration.security;

import dev.once.Once;
import dev.once.core.support.MisuseException;
import dev.once.spring.proxy.OnceAdvisor;
import dev.once.spring.proxy.ProxyInspector;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.access.prepost.PreFilter;
import org.springframework.util.ReflectionUtils;

/** Refuses a memoized method where Spring Security is woven into it and Once cannot get inside. */
public final class WovenSecurityCheck implements ProxyInspector {

    private final ConfigurableListableBeanFactory beans;
    private final boolean securityIsWoven;

    public WovenSecurityCheck(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
        this.securityIsWoven = Stream.of(beans.getBeanDefinitionNames())
                .map(name -> beans.getBeanDefinition(name).getBeanClassName())
                .anyMatch(WovenSecurityCheck::isSecurityAspect);
    }

    private static boolean isSecurityAspect(@Nullable String type) {
        return type != null && type.startsWith("org.springframework.security.") && type.contains(".aspectj.");
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    @Override
    public void inspect(Object bean, String name) {
        if (!securityIsWoven) {
            return;
        }
        Class<?> type = AopProxyUtils.ultimateTargetClass(bean);
        List<String> faults = Stream.of(ReflectionUtils.getUniqueDeclaredMethods(type))
                .filter(method -> isGuarded(method) && AnnotatedElementUtils.hasAnnotation(method, Once.class))
                .flatMap(method -> Stream.ofNullable(fault(method, type))
                        .map(fault -> "@Once on " + name + "." + method.getName() + ": " + fault))
                .toList();
        if (!faults.isEmpty()) {
            throw new MisuseException(faults);
        }
    }

    private @Nullable String fault(Method method, Class<?> type) {
        boolean proxied = beans.getBean(OnceAdvisor.class)
                .getPointcut()
                .getMethodMatcher()
                .matches(method, type);
        return proxied
                ? "Spring Security is woven into it, so a hit on Once's proxy would skip the check. Put @Once on the "
                        + "method itself and weave it too (once.mode=aspectj), or use proxies for method security"
                : null;
    }

    /** Around advice moves a method's body into a sibling. Without one, the annotation checks nothing anyway. */
    private static boolean isGuarded(Method method) {
        return (hasCheck(method) || hasCheck(method.getDeclaringClass()))
                && Stream.of(method.getDeclaringClass().getDeclaredMethods())
                        .anyMatch(each -> each.getName().startsWith(method.getName() + "_aroundBody"));
    }

    private static boolean hasCheck(AnnotatedElement element) {
        return Stream.of(PreAuthorize.class, PostAuthorize.class, PreFilter.class, PostFilter.class, Secured.class)
                .anyMatch(element::isAnnotationPresent);
    }
}

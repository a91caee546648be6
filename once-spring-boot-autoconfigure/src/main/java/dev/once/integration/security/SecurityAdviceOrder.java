package dev.once.integration.security;

import dev.once.core.support.MisuseException;
import dev.once.spring.proxy.OnceAdvisor;
import dev.once.spring.proxy.ProxyInspector;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.Pointcut;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.ComposablePointcut;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/**
 * Keeps Once inside Spring Security on every proxy, whatever their orders say, so that no hit skips a check. Only Once's
 * advisors move: a check still runs inside the transaction or aspect that its application put around it.
 */
public final class SecurityAdviceOrder implements ProxyInspector, SmartInitializingSingleton {

    private final ConfigurableListableBeanFactory beans;

    public SecurityAdviceOrder(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    /** Before the inspectors that read the final order. */
    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE - 1;
    }

    /** A later post-processor may have added a check. */
    @Override
    public void afterSingletonsInstantiated() {
        for (String name : beans.getSingletonNames()) {
            if (beans.getSingleton(name) instanceof Advised proxy) {
                inspect(proxy, name);
            }
        }
    }

    @Override
    public void inspect(Object bean, String name) {
        Set<Advisor> own = new LinkedHashSet<>();
        // A check may also sit on a proxy within. Once then joins that proxy, and the outer one passes the call on.
        for (Object each = bean; each instanceof Advised proxy; each = AopProxyUtils.getSingletonTarget(each)) {
            Stream.of(proxy.getAdvisors())
                    .filter(advisor -> advisor instanceof OnceAdvisor || isCopier(advisor))
                    .forEach(own::add);
            own.stream().filter(SecurityAdviceOrder::isCopier).forEach(copier -> moveInside(proxy, copier, name));
            own.stream().filter(OnceAdvisor.class::isInstance).forEach(once -> moveInside(proxy, once, name));
        }
    }

    private static void moveInside(Advised proxy, Advisor own, String name) {
        Advisor[] chain = proxy.getAdvisors();
        int position = List.of(chain).indexOf(own);
        for (int i = chain.length - 1; i > position; i--) {
            boolean belongsOutside = isSecurity(chain[i]) || (own instanceof OnceAdvisor && isCopier(chain[i]));
            if (belongsOutside && shareAMethod(own, chain[i], proxy.getTargetClass())) {
                if (proxy.isFrozen()) {
                    throw new MisuseException(List.of("Bean " + name + ": a hit would skip Spring Security, and "
                            + "Once cannot move inside it on a frozen proxy. Do not freeze the proxy, or give "
                            + "Security's advisor a lower order than once.order"));
                }
                // Added before it is removed, so that a call on another thread never finds it missing.
                proxy.addAdvisor(i + 1, own);
                if (position >= 0) {
                    proxy.removeAdvisor(position);
                }
                return;
            }
        }
    }

    /** These advisors copy a result for Security to edit, so they stand between it and Once. */
    private static boolean isCopier(Advisor advisor) {
        return advisor instanceof CollectionCopyAdvisor;
    }

    private static boolean isSecurity(Advisor advisor) {
        return isSecurity(advisor.getClass()) || isSecurity(advisor.getAdvice().getClass());
    }

    /** By package, since the legacy classes are in a jar of their own and Security's wrappers share no public type. */
    private static boolean isSecurity(Class<?> type) {
        return Stream.concat(
                        Stream.<Class<?>>iterate(type, each -> each != null, Class::getSuperclass),
                        ClassUtils.getAllInterfacesForClassAsSet(type).stream())
                .anyMatch(each -> each.getName().startsWith("org.springframework.security."));
    }

    private static boolean shareAMethod(Advisor one, Advisor other, @Nullable Class<?> type) {
        return type == null
                || AopUtils.canApply(new ComposablePointcut(pointcut(one)).intersection(pointcut(other)), type);
    }

    private static Pointcut pointcut(Advisor advisor) {
        return advisor instanceof PointcutAdvisor some ? some.getPointcut() : Pointcut.TRUE;
    }
}

package dev.once.spring.annotation;

import dev.once.spring.config.Mode;
import dev.once.spring.config.OnceProperties;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.stream.Stream;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;

/**
 * Decides who advises a method, the proxy or the woven aspect, and reports a method that neither can reach.
 *
 * @param classProxies whether proxies subclass their beans even where interfaces would do
 */
public record InterceptionResolver(OnceProperties properties, boolean classProxies) {

    private static final String WAYS_OUT = "use Memo.once in its body, or weave it (once.mode=aspectj)";

    /** Whether {@code once.mode} is {@code aspectj}. */
    public boolean weaves() {
        return properties.mode() == Mode.ASPECTJ;
    }

    public boolean isWoven(AnnotatedMethod declared) {
        return weaves() && WeavingDetector.isWoven(declared);
    }

    public void check(BeanDescriptor bean, AnnotatedMethod declared, Collection<String> report) {
        if (isWoven(declared)) {
            return;
        }
        FaultReporter faults = FaultReporter.of(report, declared.annotation(), bean.name(), declared);
        int modifiers = declared.method().getModifiers();
        if (weaves() && WeavingDetector.isWeavable(declared)) {
            faults.add(
                    "once.mode is aspectj, but "
                            + declared.method().getDeclaringClass().getName() + " is not woven",
                    WeavingDetector.HOW);
        } else if (Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers)) {
            faults.add(
                    "a proxy cannot reach a " + (Modifier.isStatic(modifiers) ? "static" : "private") + " method",
                    "Make it a public instance method, " + WAYS_OUT);
        } else if (!isBehindInterface(bean.type(), declared)
                && (Modifier.isFinal(modifiers) || Modifier.isFinal(bean.type().getModifiers()))) {
            faults.add(
                    "a proxy cannot reach a " + (Modifier.isFinal(modifiers) ? "final method" : "final class"),
                    "Remove final (in Kotlin, add open), " + WAYS_OUT);
        }
    }

    /** Whether the proxy will implement an interface that has the method, and not extend the class. */
    private boolean isBehindInterface(Class<?> type, AnnotatedMethod declared) {
        if (Proxy.isProxyClass(type) || ClassUtils.isLambdaClass(type)) {
            return true;
        }
        boolean interfaces = !classProxies
                || MergedAnnotations.from(type).isPresent("org.springframework.context.annotation.Proxyable");
        return interfaces
                && ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                        .flatMap(each -> Stream.of(each.getMethods()))
                        .anyMatch(method ->
                                AopUtils.getMostSpecificMethod(method, type).equals(declared.method()));
    }
}

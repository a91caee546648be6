package dev.once.aop;

import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Collection;
import java.util.stream.Stream;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.util.ClassUtils;

/** Decides who advises a method, the proxy or the woven aspect, and reports a method that neither can reach. */
record Reach(Settings settings) {

    private static final String WAYS_OUT = "use Memo.once in its body, or weave it (once.mode=aspectj)";

    boolean isWoven(Declared declared) {
        return settings.weaving() && Weaving.isWoven(declared);
    }

    void check(Subject subject, Declared declared, Collection<String> report) {
        if (isWoven(declared)) {
            return;
        }
        Faults faults = Faults.of(report, declared.annotation(), subject.name(), declared);
        int modifiers = declared.method().getModifiers();
        if (settings.weaving() && Weaving.isWeavable(declared)) {
            faults.add(
                    "once.mode is aspectj, but "
                            + declared.method().getDeclaringClass().getName() + " is not woven",
                    Weaving.HOW);
        } else if (Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers)) {
            faults.add(
                    "a proxy cannot reach a " + (Modifier.isStatic(modifiers) ? "static" : "private") + " method",
                    "Make it a public instance method, " + WAYS_OUT);
        } else if (!isBehindInterface(subject.type(), declared)
                && (Modifier.isFinal(modifiers)
                        || Modifier.isFinal(subject.type().getModifiers()))) {
            faults.add(
                    "a proxy cannot reach a " + (Modifier.isFinal(modifiers) ? "final method" : "final class"),
                    "Remove final (in Kotlin, add open), " + WAYS_OUT);
        }
    }

    /** Whether the proxy will implement an interface that has the method, and not extend the class. */
    private boolean isBehindInterface(Class<?> type, Declared declared) {
        if (Proxy.isProxyClass(type) || ClassUtils.isLambdaClass(type)) {
            return true;
        }
        boolean interfaces = !settings.classProxies()
                || MergedAnnotations.from(type).isPresent("org.springframework.context.annotation.Proxyable");
        return interfaces
                && ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                        .flatMap(each -> Stream.of(each.getMethods()))
                        .anyMatch(method ->
                                AopUtils.getMostSpecificMethod(method, type).equals(declared.method()));
    }
}

package dev.once.spring.advice;

import dev.once.core.support.MisuseException;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.annotation.AnnotationScanner;
import dev.once.spring.annotation.BeanDescriptor;
import dev.once.spring.annotation.FaultReporter;
import dev.once.spring.annotation.InterceptionResolver;
import dev.once.spring.annotation.SelfCallFinder;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The advice of every bean of one context, each made once. */
public final class MethodAdviceRegistry {

    private final AnnotationScanner scanner;
    private final AnnotationValidator validator;
    private final MethodAdviceFactory factory;
    private final InterceptionResolver interception;
    private final Map<BeanDescriptor, List<MethodAdvice>> byBean = new ConcurrentHashMap<>();
    private final Set<Class<?>> read = new HashSet<>();

    MethodAdviceRegistry(
            AnnotationScanner scanner,
            InterceptionResolver interception,
            AnnotationValidator validator,
            MethodAdviceFactory factory) {
        this.scanner = scanner;
        this.validator = validator;
        this.factory = factory;
        this.interception = interception;
    }

    /** A bean's advice. A bean that was not known at start-up is checked now. */
    public List<MethodAdvice> of(BeanDescriptor bean) {
        List<MethodAdvice> advice = byBean.get(bean);
        if (advice != null) {
            return advice;
        }
        Set<String> report = new LinkedHashSet<>();
        advice = prepare(bean, report);
        if (!report.isEmpty()) {
            throw new MisuseException(report);
        }
        return advice;
    }

    public @Nullable MethodAdvice find(BeanDescriptor bean, AnnotatedMethod declared) {
        for (MethodAdvice each : of(bean)) {
            if (each.declared().method().equals(declared.method())) {
                return each;
            }
        }
        return null;
    }

    /** Checks a bean, adding its faults to the report, and builds its advice if all of it is sound. */
    synchronized List<MethodAdvice> prepare(BeanDescriptor bean, Collection<String> report) {
        List<MethodAdvice> known = byBean.get(bean);
        Collection<AnnotatedMethod> all = scanner.of(bean.type());
        if (known != null || all.isEmpty()) {
            return known == null ? List.of() : known;
        }
        Set<String> own = new LinkedHashSet<>();
        if (bean.isBean()) {
            all.forEach(declared -> interception.check(bean, declared, own));
            all.stream()
                    .filter(declared -> declared.isStatic() && interception.isWoven(declared))
                    .forEach(declared ->
                            prepare(BeanDescriptor.statics(declared.method().getDeclaringClass()), own));
        }
        List<AnnotatedMethod> methods = all.stream()
                .filter(declared -> bean.kind() == BeanDescriptor.Kind.STATIC
                        ? declared.isStatic() && declared.method().getDeclaringClass() == bean.type()
                        : !declared.isStatic())
                .toList();
        List<AnnotationValidator.Checked> checked = validator.check(bean, methods, own);
        report.addAll(own);
        if (!own.isEmpty()) {
            return List.of();
        }
        List<MethodAdvice> advice = factory.build(bean, checked);
        byBean.put(bean, advice);
        warnOfSelfCalls(bean, methods);
        return advice;
    }

    public Stream<Map.Entry<BeanDescriptor, List<MethodAdvice>>> all() {
        return byBean.entrySet().stream();
    }

    private void warnOfSelfCalls(BeanDescriptor bean, List<AnnotatedMethod> methods) {
        List<AnnotatedMethod> proxied = methods.stream()
                .filter(declared -> !interception.isWoven(declared))
                .toList();
        if (bean.isBean() && !proxied.isEmpty() && read.add(bean.type())) {
            SelfCallFinder.find(bean.type(), proxied)
                    .forEach(call -> FaultReporter.of(List.of(), call.callee().annotation(), bean.name(), call.callee())
                            .warn(call.caller() + " calls " + call.callee().name()
                                    + " from inside the same object, which a proxy cannot see, so "
                                    + "the annotation does nothing for that call. Use Memo.once, weave the class "
                                    + "(once.mode=aspectj), or move the method to a second bean"));
        }
    }
}

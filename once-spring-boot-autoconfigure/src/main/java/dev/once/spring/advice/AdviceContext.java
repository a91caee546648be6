package dev.once.spring.advice;

import dev.once.OnceFlush;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.DifferenceReporter;
import dev.once.core.control.GlobalRegistry;
import dev.once.core.control.MethodRegistry;
import dev.once.core.run.CachedMethod;
import dev.once.spring.annotation.AnnotationScanner;
import dev.once.spring.annotation.InterceptionResolver;
import dev.once.spring.key.KeyResolver;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The parts of one application context that its proxies and woven classes share. */
public record AdviceContext(
        BeanDescriptors descriptors,
        AnnotationScanner scanner,
        InterceptionResolver interception,
        MethodAdviceRegistry advice,
        BeanInstances instances,
        DefaultOnceCache cache,
        DifferenceReporter differences,
        Integrations integrations) {

    public static AdviceContext of(
            ConfigurableListableBeanFactory beans, InterceptionResolver interception, Integrations integrations) {
        AnnotationScanner scanner = new AnnotationScanner();

        MethodRegistry registry = new MethodRegistry();
        AtomicReference<MethodAdviceRegistry> advice = new AtomicReference<>();
        BeanInstances instances = new BeanInstances(
                beans, bean -> Objects.requireNonNull(advice.get()).of(bean), interception.weaves());
        DefaultOnceCache cache = new DefaultOnceCache(
                registry,
                GlobalRegistry.METHODS,
                instances,
                integrations.services().transactions(),
                integrations.cluster());
        DifferenceReporter differences = new DifferenceReporter(
                cache,
                integrations.services(),
                integrations.entities(),
                interception.properties().verifiesTests());
        advice.set(new MethodAdviceRegistry(
                scanner,
                interception,
                new AnnotationValidator(beans, interception.properties(), integrations),
                new MethodAdviceFactory(interception, integrations, registry, cache.flusher(), differences)));
        return new AdviceContext(
                new BeanDescriptors(beans),
                scanner,
                interception,
                Objects.requireNonNull(advice.get()),
                instances,
                cache,
                differences,
                integrations);
    }

    /** Checks and registers every bean whose type is known, adding its faults to the report. */
    public void prepareDefinedBeans(Collection<String> report) {
        descriptors.defined().forEach(bean -> advice.prepare(bean, report));
    }

    /** How many methods have results that no lifetime ends, and that no tag or {@code @OnceFlush} of their bean names. */
    public long countEndlessMethods() {
        return advice.all()
                .map(Map.Entry::getValue)
                .flatMap(methods -> methods.stream()
                        .filter(method -> methods.stream()
                                .flatMap(other -> other.declared().flushes().stream())
                                .noneMatch(flush -> reaches(flush, method)))
                        .flatMap(method -> Stream.ofNullable(method.keyResolver())))
                .map(KeyResolver::cachedMethod)
                .filter(method -> method.kind() != CachedMethod.Kind.VOID
                        && method.policy().isEndless()
                        && method.policy().tags().isEmpty())
                .map(CachedMethod::group)
                .distinct()
                .count();
    }

    private static boolean reaches(OnceFlush flush, MethodAdvice method) {
        return flush.method().isEmpty()
                ? flush.tags().length == 0
                : flush.method().equals(method.declared().name());
    }
}

package dev.once.spring.advice;

import dev.once.core.control.MethodCatalog;
import dev.once.core.label.Tag;
import dev.once.core.support.Log;
import dev.once.spring.annotation.PolicyResolver;
import dev.once.spring.key.KeyResolver;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.aop.scope.ScopedProxyUtils;

/** Warns of annotations that look wrong only when all of a context's methods are known. */
public record AnnotationWarnings(AdviceContext context) {

    public void log() {
        ofUnknownTags();
        context.integrations().varyByRegistry().contributors().forEach(this::ofIgnoredContributor);
    }

    private void ofUnknownTags() {
        MethodCatalog catalog = context.cache().catalog();
        context.advice()
                .all()
                .flatMap(bean -> bean.getValue().stream()
                        .map(MethodAdvice::declared)
                        .flatMap(method -> method.flushes().stream()
                                .flatMap(flush -> Stream.of(flush.tags()))
                                .map(PolicyResolver::tagName)
                                .filter(tag -> !catalog.knows(Tag.parse(tag)))
                                .map(tag -> "@OnceFlush on " + bean.getKey().name() + "." + method.name()
                                        + ": no method here has the tag \"" + tag + "\". Known: "
                                        + catalog.tagNames())))
                .distinct()
                .forEach(Log::warn);
    }

    /** Once cannot see a body read a thread-local of the application's. */
    private void ofIgnoredContributor(String name) {
        List<String> methods = context.advice()
                .all()
                .flatMap(bean -> bean.getValue().stream())
                .flatMap(advice -> Stream.ofNullable(advice.keyResolver()))
                .map(KeyResolver::cachedMethod)
                .filter(cachedMethod -> cachedMethod.scope() == null
                        && !cachedMethod.policy().varyBy().contains(name)
                        && !cachedMethod.policy().sharedAcross().contains(name))
                .map(cachedMethod -> cachedMethod.group().toString())
                .distinct()
                .sorted()
                .toList();
        if (!methods.isEmpty() && !ScopedProxyUtils.isScopedTarget(name)) {
            Log.warn("Once cannot see a method read \"" + name
                    + "\", and these share their results across all its values: " + methods + ". Give each varyBy = \""
                    + name + "\", or sharedAcross = \"" + name
                    + "\" if its result is the same for all. once.defaults has both");
        }
    }
}

package dev.once.spring.proxy;

import dev.once.spring.advice.AdviceContext;
import dev.once.support.Log;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedObject;

/** Warns of what shows only when all singletons exist. */
public record StartupWarnings(AdviceContext context, OnceAdvisor advisor) {

    public void log() {
        ofUnknownTags();
        Stream.of(context.descriptors().beans().getSingletonNames())
                .forEach(name -> ofMissingProxy(name, context.instances().singleton(name)));
    }

    private void ofUnknownTags() {
        Set<String> known = context.cache()
                .catalog()
                .methods()
                .flatMap(method -> method.tags().stream())
                .collect(Collectors.toCollection(TreeSet::new));
        context.advice()
                .all()
                .flatMap(each -> each.getValue().stream()
                        .flatMap(advice -> advice.declared().flushes().stream()
                                .flatMap(flush -> Stream.of(flush.tags()))
                                .filter(tag -> !known.contains(tag))
                                .map(tag -> "@OnceFlush on " + each.getKey().name() + "."
                                        + advice.declared().name() + ": no method here has the tag \"" + tag
                                        + "\". Known: " + known)))
                .distinct()
                .forEach(Log::warn);
    }

    private void ofMissingProxy(String name, @Nullable Object singleton) {
        if (singleton != null
                && !(singleton instanceof ScopedObject)
                && advisor.appliesTo(singleton.getClass())
                && !OnceAdvisor.advises(singleton)
                && !context.integrations().doubles().isDouble(singleton)) {
            Log.warn("Bean " + name + " has no Once proxy, so its annotations do nothing. If it is made early for a "
                    + "post-processor, inject it there through an ObjectProvider. If it is registered as a finished "
                    + "object, define it as a bean");
        }
    }
}

package dev.once.aop;

import dev.once.core.Catalog;
import dev.once.core.Log;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedObject;

/** Warns of what shows only when all singletons exist. */
record LateWarnings(OnceAdvisor advisor, TestDoubles doubles) {

    static void ofUnknownTags(Plans plans, Catalog catalog) {
        Set<String> known = catalog.methods()
                .flatMap(method -> method.tags().stream())
                .collect(Collectors.toCollection(TreeSet::new));
        plans.all()
                .flatMap(each -> each.getValue().stream()
                        .flatMap(plan -> plan.declared().flushes().stream()
                                .flatMap(flush -> Stream.of(flush.tags()))
                                .filter(tag -> !known.contains(tag))
                                .map(tag -> "@OnceFlush on " + each.getKey().name() + "."
                                        + plan.declared().name() + ": no method here has the tag \"" + tag
                                        + "\". Known: " + known)))
                .distinct()
                .forEach(Log::warn);
    }

    void ofMissingProxy(String name, @Nullable Object singleton) {
        if (singleton != null
                && !(singleton instanceof ScopedObject)
                && advisor.appliesTo(singleton.getClass())
                && !OnceAdvisor.advises(singleton)
                && !doubles.isDouble(singleton)) {
            Log.warn("Bean " + name + " has no Once proxy, so its annotations do nothing. If it is made early for a "
                    + "post-processor, inject it there through an ObjectProvider. If it is registered as a finished "
                    + "object, define it as a bean");
        }
    }
}

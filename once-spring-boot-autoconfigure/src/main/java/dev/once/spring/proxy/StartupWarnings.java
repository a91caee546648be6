package dev.once.spring.proxy;

import dev.once.core.support.Log;
import dev.once.spring.advice.AdviceContext;
import dev.once.spring.advice.AnnotationWarnings;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedObject;

/** Warns of what shows only when all singletons exist. */
public record StartupWarnings(AdviceContext context, OnceAdvisor advisor) {

    public void log() {
        new AnnotationWarnings(context).log();
        Stream.of(context.descriptors().beans().getSingletonNames())
                .forEach(name -> ofMissingProxy(name, context.instances().singleton(name)));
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

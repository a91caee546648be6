package dev.once.integration.async;

import dev.once.core.dependency.Dependencies;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;

/** Lets a run see the memoized calls of the threads that its context is propagated to. */
final class DependenciesAccessor implements ThreadLocalAccessor<Dependencies> {

    @Override
    public Object key() {
        return Dependencies.CONTEXT_KEY;
    }

    @Override
    public @Nullable Dependencies getValue() {
        return Dependencies.current();
    }

    @Override
    public void setValue(Dependencies value) {
        Dependencies.makeCurrent(value);
    }

    @Override
    public void setValue() {
        Dependencies.makeCurrent(null);
    }
}

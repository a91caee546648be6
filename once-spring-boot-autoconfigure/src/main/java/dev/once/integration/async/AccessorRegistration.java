package dev.once.integration.async;

import dev.once.core.dependency.Dependencies;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Keeps Once's accessors in Micrometer's JVM-wide registry while any context is open. Left there, they would pin a class loader. */
public final class AccessorRegistration implements AutoCloseable {
    private static final Set<AccessorRegistration> OPEN = new HashSet<>();
    private static final List<ThreadLocalAccessor<?>> REPLACED = new ArrayList<>();

    /** {@code wrapper} gives what is to stand in for another library's accessor, or that accessor itself. */
    public AccessorRegistration(UnaryOperator<ThreadLocalAccessor<?>> wrapper) {
        synchronized (OPEN) {
            register(ContextRegistry.getInstance(), wrapper);
            OPEN.add(this);
        }
    }

    @SuppressWarnings("ReferenceEquality")
    private static void register(ContextRegistry registry, UnaryOperator<ThreadLocalAccessor<?>> wrapper) {
        registry.registerThreadLocalAccessor(new DependenciesAccessor());
        for (ThreadLocalAccessor<?> accessor : List.copyOf(registry.getThreadLocalAccessors())) {
            ThreadLocalAccessor<?> standIn = wrapper.apply(accessor);
            if (standIn != accessor) {
                REPLACED.add(accessor);
                registry.registerThreadLocalAccessor(standIn);
            }
        }
    }

    @Override
    public void close() {
        synchronized (OPEN) {
            if (OPEN.remove(this) && OPEN.isEmpty()) {
                ContextRegistry.getInstance().removeThreadLocalAccessor(Dependencies.CONTEXT_KEY);
                REPLACED.forEach(ContextRegistry.getInstance()::registerThreadLocalAccessor);
                REPLACED.clear();
            }
        }
    }
}

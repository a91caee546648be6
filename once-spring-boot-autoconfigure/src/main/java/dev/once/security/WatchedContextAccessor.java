package dev.once.security;

import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.context.SecurityContextHolder;

/**
 * Stands in front of Spring Security's accessor for Micrometer's context propagation. That one copies the user into a new
 * context, which would count as a read on every change of thread. Here the copy is watched instead.
 */
public final class WatchedContextAccessor implements ThreadLocalAccessor<Object> {

    private final ThreadLocalAccessor<Object> original;

    private WatchedContextAccessor(ThreadLocalAccessor<Object> original) {
        this.original = original;
    }

    /** Takes the place of Spring Security's accessor, if there is one. Outside a run nothing differs. */
    @SuppressWarnings("unchecked")
    public static synchronized void install() {
        ContextRegistry registry = ContextRegistry.getInstance();
        for (ThreadLocalAccessor<?> accessor : List.copyOf(registry.getThreadLocalAccessors())) {
            if (accessor.getClass().getName().equals(SecurityContextHolder.class.getName() + "ThreadLocalAccessor")) {
                registry.registerThreadLocalAccessor(
                        new WatchedContextAccessor((ThreadLocalAccessor<Object>) accessor));
            }
        }
    }

    @Override
    public Object key() {
        return original.key();
    }

    @Override
    public @Nullable Object getValue() {
        return original.getValue();
    }

    @Override
    public void setValue(Object value) {
        if (value instanceof WatchedSecurityContext watched) {
            original.setValue(WatchedSecurityContext.unwatched(watched));
            SecurityContextHolder.setContext(watched.around(SecurityContextHolder.getContext()));
        } else {
            original.setValue(value);
        }
    }

    @Override
    public void setValue() {
        original.setValue();
    }

    /** A run must find its own stand-in again, or it takes the context for one that its body set. */
    @Override
    public void restore(Object previous) {
        if (previous instanceof WatchedSecurityContext watched) {
            SecurityContextHolder.setContext(watched);
        } else {
            original.restore(previous);
        }
    }

    @Override
    public void restore() {
        original.restore();
    }
}

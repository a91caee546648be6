package dev.once.integration.security;

import io.micrometer.context.ThreadLocalAccessor;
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

    /** The stand-in for one of Spring Security's accessors, and any other as it is. Outside a run nothing differs. */
    @SuppressWarnings("unchecked")
    public static ThreadLocalAccessor<?> around(ThreadLocalAccessor<?> accessor) {
        String type = accessor.getClass().getName();
        if (PrincipalValueResolver.PROPAGATES_PUBLISHERS && type.equals(PrincipalValueResolver.PUBLISHER_ACCESSOR)) {
            return new WatchedPublisherAccessor();
        }
        return type.equals(SecurityContextHolder.class.getName() + "ThreadLocalAccessor")
                ? new WatchedContextAccessor((ThreadLocalAccessor<Object>) accessor)
                : accessor;
    }

    @Override
    public Object key() {
        return original.key();
    }

    /** The original compares the context with an empty one, which would be a read. */
    @Override
    public @Nullable Object getValue() {
        return SecurityContextHolder.getContext() instanceof WatchedSecurityContext watched
                ? watched
                : original.getValue();
    }

    @Override
    public void setValue(Object value) {
        if (value instanceof WatchedSecurityContext watched) {
            original.setValue(WatchedSecurityContext.unwatched(watched));
            SecurityContextHolder.setContext(watched.around(SecurityContextHolder.getContext()));
            if (!(SecurityContextHolder.getContext() instanceof WatchedSecurityContext)) {
                WatchedSecurityContext.countRead(watched);
            }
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

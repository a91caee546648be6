package dev.once.integration.security;

import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextImpl;

/** Stands in for the caller's context during a run, and reports each read of the user. Handing it on is no read. */
final class WatchedSecurityContext implements SecurityContext {
    private static final long serialVersionUID = 1L;

    private final SecurityContext original;
    private final transient Runnable onRead;

    WatchedSecurityContext(SecurityContext original, Runnable onRead) {
        this.original = original;
        this.onRead = onRead;
    }

    /** Whether a body could tell the stand-in from this context, by casting it to a class of the application's. */
    static boolean isCustom(SecurityContext context) {
        return context.getClass() != SecurityContextImpl.class
                && !(context instanceof WatchedSecurityContext)
                && !context.getClass().getName().startsWith("org.springframework.security.");
    }

    static SecurityContext unwatched(SecurityContext context) {
        return context instanceof WatchedSecurityContext watched ? unwatched(watched.original) : context;
    }

    @Override
    public @Nullable Authentication getAuthentication() {
        onRead.run();
        return original.getAuthentication();
    }

    @Override
    public void setAuthentication(@Nullable Authentication authentication) {
        original.setAuthentication(authentication);
    }

    @Override
    public String toString() {
        onRead.run();
        return original.toString();
    }

    private Object writeReplace() {
        onRead.run();
        return original;
    }

    /** A stand-in for a copy of this context, which reports to the same runs. */
    SecurityContext around(SecurityContext copy) {
        return new WatchedSecurityContext(
                original instanceof WatchedSecurityContext inner ? inner.around(copy) : copy, onRead);
    }
}

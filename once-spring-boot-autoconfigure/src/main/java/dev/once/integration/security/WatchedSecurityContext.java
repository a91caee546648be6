package dev.once.integration.security;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeId;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextImpl;

/**
 * Stands in for the caller's context during a run, and reports each read of the user. Handing it on is no read. It is not
 * final, because Jackson's default typing writes no type for a final class.
 */
class WatchedSecurityContext extends SecurityContextImpl {

    private static final long serialVersionUID = 2L;

    private final transient SecurityContext original;
    private final transient Runnable onRead;

    WatchedSecurityContext(SecurityContext original, Runnable onRead) {
        this.original = original;
        this.onRead = onRead;
    }

    /** A body could tell the stand-in from a context of any other class, by a cast. */
    static boolean canStandInFor(SecurityContext context) {
        return context.getClass() == SecurityContextImpl.class || context instanceof WatchedSecurityContext;
    }

    static SecurityContext unwatched(SecurityContext context) {
        return context instanceof WatchedSecurityContext watched ? unwatched(watched.original) : context;
    }

    /** Counts a read for the runs that a context reports to, if it is a stand-in. */
    static void countRead(Object context) {
        if (context instanceof WatchedSecurityContext watched) {
            watched.onRead.run();
            countRead(watched.original);
        }
    }

    @Override
    @JsonProperty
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

    /** Jackson 2 and 3 write this in place of the class's name. */
    @JsonTypeId
    @JsonProperty("typeInJson")
    String typeInJson() {
        return SecurityContextImpl.class.getName();
    }

    private Object writeReplace() {
        countRead(this);
        return unwatched(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other == this || super.equals(other);
    }

    @Override
    public int hashCode() {
        onRead.run();
        return original.hashCode();
    }

    /** A stand-in for a copy of this context, which reports to the same runs. */
    SecurityContext around(SecurityContext copy) {
        return new WatchedSecurityContext(
                original instanceof WatchedSecurityContext inner ? inner.around(copy) : copy, onRead);
    }
}

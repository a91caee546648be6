package dev.once.core.result;

import org.jspecify.annotations.Nullable;

/**
 * What a {@link ResultGuard} makes of a result.
 *
 * @param value what callers get and stores keep, which is the result or a copy of it
 */
public record CheckedResult(Kind kind, @Nullable Object value) {

    /** What becomes of the result. */
    public enum Kind {
        CACHEABLE,
        /** It is cached as a detached copy, and the caller who ran the body keeps the original. */
        ENTITIES,
        /** A response that reports an outage. It is not stored, and the last value may stand in for it. */
        ERROR_RESPONSE,
        /** Kotlin's way to return an exception. It is not stored. */
        FAILED_RESULT,
        /** Only the caller who ran the body may have it. A warning has said why. */
        UNSHAREABLE
    }

    public boolean isCacheable() {
        return kind == Kind.CACHEABLE || kind == Kind.ENTITIES;
    }
}

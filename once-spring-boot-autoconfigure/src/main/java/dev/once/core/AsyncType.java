package dev.once.core;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A family of async return types. */
public interface AsyncType {

    /** Whether a method that returns this type belongs here. */
    boolean supports(Class<?> returnType);

    /** Whether nothing happens until a subscription, which may come on any thread and more than once. */
    boolean isDeferred();

    /** Whether the outcome is a list of elements. */
    default boolean isMany() {
        return false;
    }

    /** Returns a future or publisher of the call's memoized outcome. */
    @Nullable
    Object memoize(Store store, Call call, List<Variant> variants) throws Throwable;

    /** Wraps what a method returned, so that the action runs on completion, error or cancellation, before the caller hears. */
    Object afterwards(Object returned, Runnable action);
}

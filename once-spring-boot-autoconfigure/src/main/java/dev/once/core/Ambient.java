package dev.once.core;

import org.jspecify.annotations.Nullable;

/** A subscriber's context, which stands in for the thread when a publisher is memoized. */
@FunctionalInterface
public interface Ambient {

    @Nullable
    Object get(Object key);
}

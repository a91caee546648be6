package dev.once.core.spi;

import org.jspecify.annotations.Nullable;

/** A subscriber's context, which stands in for the thread when a publisher is memoized. */
@FunctionalInterface
public interface SubscriberContext {

    @Nullable
    Object get(Object key);
}

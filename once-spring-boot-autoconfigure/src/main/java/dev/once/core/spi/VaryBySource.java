package dev.once.core.spi;

import org.jspecify.annotations.Nullable;

/** A built-in {@code varyBy} value. It can be read from the thread and from a subscriber's context. */
public interface VaryBySource {

    String name();

    /** The value on this thread, or {@code null} if unknown. */
    @Nullable
    Object current();

    /** Where a subscriber's context holds the value's source, or a publisher of it. */
    Object contextKey();

    /** The value in what the context held, or {@code null} if unknown. */
    @Nullable
    Object from(Object source);
}

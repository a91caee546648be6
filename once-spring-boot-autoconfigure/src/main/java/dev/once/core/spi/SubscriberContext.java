package dev.once.core.spi;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A subscriber's context, which stands in for the thread when a publisher is memoized. */
public interface SubscriberContext {

    /** What the context holds under a key, or if that is a publisher, what it gave. */
    @Nullable
    Object get(Object key);

    /** {@code false} while a publisher under that key has not been asked. */
    boolean isKnown(Object key);

    /** Shows everything that the context holds, and asks no publisher. */
    void forEachValue(Consumer<Object> action);
}

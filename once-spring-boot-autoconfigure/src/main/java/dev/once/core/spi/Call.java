package dev.once.core.spi;

import org.jspecify.annotations.Nullable;

/** One call of a memoized method that the hit path did not answer. */
public interface Call {

    /** Runs the body. */
    @Nullable
    Object proceed() throws Throwable;

    /** The key as things stand now on this thread, or {@code null} if the call is not memoized. */
    @Nullable
    Object key(@Nullable SubscriberContext subscriber);

    /** Hears of a key that is not frozen, before any run of it is claimed or fetched from another node. */
    default void missed(Object key) {}

    /** Whether a result may be stored. */
    default boolean keeps(@Nullable Object result) {
        return true;
    }

    /** This call, in a form that can proceed later, on any thread, and more than once. */
    default Call detach() {
        return this;
    }

    /** Whether the method may throw {@link InterruptedException}. */
    default boolean declaresInterruption() {
        return false;
    }
}

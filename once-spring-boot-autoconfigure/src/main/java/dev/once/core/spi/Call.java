package dev.once.core.spi;

import dev.once.core.key.NoKey;
import dev.once.core.label.Label;
import dev.once.core.store.Policy;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One call of a memoized method that the hit path did not answer. */
public interface Call {

    /** Runs the body. */
    @Nullable
    Object proceed() throws Throwable;

    /** The key as things stand now on this thread, or a {@link NoKey} if the call is not memoized. */
    Object key(@Nullable SubscriberContext subscriber);

    /** The labels of the tags that the arguments give. */
    default List<Label> tags() {
        return List.of();
    }

    /** The labels of the tags that name the result. Where the body gave none, they stand for their families. */
    default List<Label> tags(boolean returned, @Nullable Object result) {
        return List.of();
    }

    /** For how many nanoseconds the call's own rules keep a result: none if they refuse it, and {@link Policy#NEVER} if they name no end. */
    default long keepsFor(@Nullable Object result) {
        return Policy.NEVER;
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

package dev.once.core.spi;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value of the caller's that a key can vary by: the user, the locale or a contributor's. */
public interface VaryByResolver {
    Runnable NOTHING = () -> {};

    /** Learned values that stand for the lack of one. */
    enum Absent {
        NONE,
        ANONYMOUS
    }

    /** The value of one call, as it was when the call began. */
    @FunctionalInterface
    interface Captured {

        /** As {@link #learnedValue}. */
        @Nullable
        Object value();

        /** Gives it to a thread of Once's own, where that is possible, until the returned action is run. */
        default Runnable restore() {
            return NOTHING;
        }
    }

    String name();

    /** The value for a method that names it in {@code varyBy}, or {@code null} if unknown. */
    @Nullable
    Object value(@Nullable SubscriberContext subscriber);

    /** The value for a method that was found to depend on it, or {@code null} if no key can hold it. */
    default @Nullable Object learnedValue(@Nullable SubscriberContext subscriber) {
        return Objects.requireNonNullElse(value(subscriber), Absent.NONE);
    }

    /** Keeps the value for later. That is no read. */
    default Captured capture(@Nullable SubscriberContext subscriber) {
        Object value = learnedValue(subscriber);
        return () -> value;
    }

    /** Whether Once can see a body read it, and hand it to another thread. */
    default boolean isBuiltIn() {
        return false;
    }

    /**
     * Reports each read on this thread, and on those that it hands the value to, until the returned action is run.
     * Where a read could go unseen, it reports one, at the latest from that action.
     *
     * @param nested whether a surrounding run hears of these reads in any case
     */
    default Runnable watchThread(Runnable onRead, boolean nested) {
        return NOTHING;
    }

    /** An entry of a subscriber's context: in a form that reports each read if it holds this value, or else as it is. */
    default Object watch(Object held, Runnable onRead) {
        return held;
    }

    /** The key under which a subscriber's context has a publisher of the value, if that is its way. */
    default @Nullable Object publisherKey() {
        return null;
    }
}

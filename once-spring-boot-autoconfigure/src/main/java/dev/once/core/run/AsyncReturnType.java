package dev.once.core.run;

import dev.once.core.spi.Call;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.ResultStore;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A family of async return types. */
public interface AsyncReturnType {

    /** Whether a method that returns this type belongs here. */
    boolean supports(Class<?> returnType);

    /** Whether nothing happens until a subscription, which may come on any thread and more than once. */
    boolean isDeferred();

    /** Whether the outcome is a list of elements. */
    default boolean isMany() {
        return false;
    }

    /** Returns a future or publisher of the call's memoized outcome. A call that is kept for later must be detached. */
    @Nullable
    Object memoize(CachedMethod cachedMethod, ResultStore store, Call call) throws Throwable;

    /**
     * Wraps what a method returned, so that the action runs on completion, error or cancellation, before the caller hears. It
     * gets the one value, if there is one.
     */
    Object afterwards(Object returned, Consumer<Optional<Object>> action);

    /** Makes a future now, or a publisher anew for each subscriber, whose context it is given. */
    default Object perCaller(Function<@Nullable SubscriberContext, Object> make) {
        return make.apply(null);
    }

    /** Wraps what {@link #memoize} returned, so that its caller gets each value through a function. */
    Object map(Object returned, UnaryOperator<Object> function);
}

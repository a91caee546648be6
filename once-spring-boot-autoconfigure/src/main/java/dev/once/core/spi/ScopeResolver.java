package dev.once.core.spi;

import dev.once.OnceScope;
import dev.once.core.store.ScopedStores;
import org.jspecify.annotations.Nullable;

/** Finds the stores of the caller's request or transaction. */
public interface ScopeResolver {

    OnceScope kind();

    /** The stores, or {@code null} outside the scope. With a subscriber's context, the thread is not asked. */
    @Nullable
    ScopedStores current(@Nullable SubscriberContext subscriber);
}

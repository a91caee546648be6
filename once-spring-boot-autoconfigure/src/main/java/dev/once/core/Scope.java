package dev.once.core;

import dev.once.OnceScope;
import org.jspecify.annotations.Nullable;

/** Finds the stores of the caller's request or transaction. */
public interface Scope {

    OnceScope kind();

    /** The stores, or {@code null} outside the scope. With a subscriber's context, the thread is not asked. */
    @Nullable
    ScopedStores current(@Nullable Ambient ambient);
}

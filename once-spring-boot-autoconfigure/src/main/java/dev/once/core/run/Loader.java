package dev.once.core.run;

import dev.once.OnceException;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import org.jspecify.annotations.Nullable;

/**
 * What a call of one overload needs when the hit path has not answered it.
 *
 * @param scope {@code null} unless results belong to a request or transaction
 * @param remote {@code null} unless results are shared with other nodes
 */
public record Loader(
        MemoizedOverload overload,
        RunServices services,
        @Nullable ScopeResolver scope,
        @Nullable RemoteStore remote) {

    public MethodGroup method() {
        return overload.method();
    }

    public Policy policy() {
        return overload.policy();
    }

    /** An exception about the current call. Neither text may hold an argument or a result. */
    public OnceException exception(String problem, String fix) {
        return services.listener()
                .callers()
                .exception(method().bean(), method().name(), overload.origin(), problem, fix);
    }

    long now() {
        return services.ticker().read();
    }
}

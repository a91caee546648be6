package dev.once.spring.interceptor;

import dev.once.core.dependency.VaryBy;
import dev.once.core.key.Keys;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.run.BlockingCaller;
import dev.once.core.run.CachedMethod;
import dev.once.core.run.HitPath;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TransactionCheck;
import dev.once.core.support.Warnings;
import dev.once.spring.key.KeyResolver;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** The advice for one method of one instance. Each owns its store, and does only what its method declares. */
public final class MemoizingInterceptors {

    private MemoizingInterceptors() {}

    public static MethodInterceptor of(KeyResolver keyResolver, @Nullable AsyncReturnType async, ResultStore store) {
        if (async != null) {
            return invocation -> async.memoize(
                    keyResolver.cachedMethod(), store, new InvocationCall(keyResolver, invocation, false));
        }
        return keyResolver.needsOnlyArguments()
                ? new ByArguments(keyResolver, store)
                : new ByKeyResolver(keyResolver, store);
    }

    /** Holds what a hit needs in fields of its own, since each step through another object shows in a hit's time. */
    private abstract static class Blocking implements MethodInterceptor {
        final KeyResolver keyResolver;
        private final ResultStore store;
        private final TransactionCheck transactions;

        /** Whether no hit is checked and no result is an entity. */
        private final boolean plain;

        Blocking(KeyResolver keyResolver, ResultStore store) {
            CachedMethod method = keyResolver.cachedMethod();
            this.keyResolver = keyResolver;
            this.store = store;
            this.transactions = method.services().transactions();
            this.plain = method.verifier() == null && method.results().entities() == null;
        }

        final @Nullable Object answer(Object given, MethodInvocation invocation) throws Throwable {
            Object key = plain ? given : keyResolver.cachedMethod().sample(given);
            Entry entry = plain
                    ? HitPath.find(store, key, transactions)
                    : HitPath.find(keyResolver.cachedMethod(), store, key, transactions);
            return entry != null
                    ? entry.value()
                    : BlockingCaller.call(
                            keyResolver.cachedMethod(), store, key, new InvocationCall(keyResolver, invocation, false));
        }
    }

    private static final class ByArguments extends Blocking {
        private final VaryBy varyBy;
        private final Warnings warnings;

        ByArguments(KeyResolver keyResolver, ResultStore store) {
            super(keyResolver, store);
            this.varyBy = keyResolver.cachedMethod().varyBy();
            this.warnings = keyResolver.cachedMethod().group().warnings();
        }

        @Override
        public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
            return answer(
                    varyBy.isNeeded()
                            ? keyResolver.key(invocation, null)
                            : Keys.of(invocation.getArguments(), warnings),
                    invocation);
        }
    }

    private static final class ByKeyResolver extends Blocking {
        ByKeyResolver(KeyResolver keyResolver, ResultStore store) {
            super(keyResolver, store);
        }

        @Override
        public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
            return answer(keyResolver.key(invocation, null), invocation);
        }
    }
}

package dev.once.spring.interceptor;

import dev.once.core.dependency.VaryBy;
import dev.once.core.key.Keys;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.run.BlockingCaller;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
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
                ? new ByArguments(
                        keyResolver,
                        store,
                        keyResolver.cachedMethod().varyBy(),
                        keyResolver.cachedMethod().group().warnings())
                : new ByKeyResolver(keyResolver, store);
    }

    private static @Nullable Object answer(
            KeyResolver keyResolver, ResultStore store, Object key, MethodInvocation invocation) throws Throwable {
        Entry entry = BlockingCaller.hit(
                keyResolver.cachedMethod(),
                store,
                key,
                keyResolver.cachedMethod().services().transactions());
        return entry != null
                ? entry.value()
                : BlockingCaller.call(
                        keyResolver.cachedMethod(), store, key, new InvocationCall(keyResolver, invocation, false));
    }

    private record ByArguments(KeyResolver keyResolver, ResultStore store, VaryBy varyBy, Warnings warnings)
            implements MethodInterceptor {

        @Override
        public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
            Object key = varyBy.isNeeded()
                    ? keyResolver.key(invocation, null)
                    : Keys.of(invocation.getArguments(), warnings);
            return answer(keyResolver, store, key, invocation);
        }
    }

    private record ByKeyResolver(KeyResolver keyResolver, ResultStore store) implements MethodInterceptor {

        @Override
        public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
            return answer(keyResolver, store, keyResolver.key(invocation, null), invocation);
        }
    }
}

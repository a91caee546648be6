package dev.once.spring.advice;

import dev.once.core.run.AsyncReturnType;
import dev.once.core.store.MemoizedOverload;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.interceptor.CopyInterceptor;
import dev.once.spring.interceptor.FlushInterceptor;
import dev.once.spring.interceptor.MemoizingInterceptors;
import dev.once.spring.key.KeyResolver;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/**
 * The checked advice for one method of one bean, ready to be bound to an instance.
 *
 * @param keyResolver {@code null} if the method only flushes
 */
public record MethodAdvice(
        AnnotatedMethod declared,
        @Nullable KeyResolver keyResolver,
        @Nullable AsyncReturnType async,
        FlushInterceptor flushing) {

    /** The advice for an instance. With {@code ownsStore}, its results live only as long as the advice is held. */
    public MethodInterceptor bind(Object owner, boolean ownsStore) {
        MethodInterceptor advice = MethodInvocation::proceed;
        if (keyResolver != null) {
            MemoizedOverload overload = keyResolver.cachedMethod().overload();
            advice = MemoizingInterceptors.of(
                    keyResolver,
                    async,
                    ownsStore
                            ? overload.stores().forProxyOf(owner)
                            : overload.stores().of(owner));
            advice = CopyInterceptor.around(advice, keyResolver.cachedMethod(), async);
        }
        return flushing.around(owner, advice);
    }
}

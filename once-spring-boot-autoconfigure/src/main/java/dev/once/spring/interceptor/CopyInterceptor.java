package dev.once.spring.interceptor;

import dev.once.core.result.Copies;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.run.CachedMethod;
import java.util.function.UnaryOperator;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;

/** Hands each caller a copy of its answer. It is there only for a method with copies. */
public final class CopyInterceptor {

    private CopyInterceptor() {}

    public static MethodInterceptor around(
            MethodInterceptor memoizing, CachedMethod cachedMethod, @Nullable AsyncReturnType async) {
        Copies copies = cachedMethod.results().copies();
        if (copies == null) {
            return memoizing;
        }
        UnaryOperator<Object> copy = answer -> copies.forCaller(answer, cachedMethod::exception);
        return invocation -> {
            Object returned = memoizing.invoke(invocation);
            if (returned == null) {
                return null;
            }
            return async == null ? copy.apply(returned) : async.map(returned, copy);
        };
    }
}

package dev.once.aop;

import dev.once.core.AsyncType;
import dev.once.core.BlockingCaller;
import dev.once.core.Entry;
import dev.once.core.Keys;
import dev.once.core.MemoMethod;
import dev.once.core.Store;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** The advice for one method of one instance. Each owns its store, and does only what its method declares. */
final class Handlers {

    private Handlers() {}

    static MethodInterceptor of(Recipe recipe, @Nullable AsyncType async, Store store) {
        if (async != null) {
            return invocation ->
                    async.memoize(store, new InvocationCall(recipe, invocation, false).detach(), recipe.variants());
        }
        return recipe.isBare() ? new Bare(recipe, store, recipe.site().method()) : new Keyed(recipe, store);
    }

    private static @Nullable Object answer(
            Recipe recipe, Store store, @Nullable Object key, MethodInvocation invocation) throws Throwable {
        Entry entry = store.hit(key);
        return entry != null
                ? entry.value()
                : BlockingCaller.call(store, key, new InvocationCall(recipe, invocation, false));
    }

    private record Bare(Recipe recipe, Store store, MemoMethod method) implements MethodInterceptor {

        @Override
        public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
            return answer(recipe, store, Keys.of(invocation.getArguments(), method), invocation);
        }
    }

    private record Keyed(Recipe recipe, Store store) implements MethodInterceptor {

        @Override
        public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
            return answer(recipe, store, recipe.key(invocation, null), invocation);
        }
    }
}

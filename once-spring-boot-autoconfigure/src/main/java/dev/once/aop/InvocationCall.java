package dev.once.aop;

import dev.once.core.Ambient;
import dev.once.core.Call;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;

/** An intercepted call, as the core sees it. */
record InvocationCall(Recipe recipe, MethodInvocation invocation, boolean detached) implements Call {

    @Override
    public @Nullable Object proceed() throws Throwable {
        if (detached && invocation instanceof ProxyMethodInvocation original) {
            // An invocation proceeds only once, and users' aspects look for it on the thread that runs them.
            return ExposeInvocationInterceptor.INSTANCE.invoke(original.invocableClone());
        }
        return invocation.proceed();
    }

    @Override
    public @Nullable Object key(@Nullable Ambient ambient) {
        return recipe.key(invocation, ambient);
    }

    @Override
    public void missed(Object key) {
        recipe.missed(key);
    }

    @Override
    public boolean keeps(@Nullable Object result) {
        return recipe.keeps(invocation, result);
    }

    @Override
    public Call detach() {
        if (detached) {
            return this;
        }
        MethodInvocation copy = invocation;
        if (invocation instanceof ProxyMethodInvocation original) {
            copy = original.invocableClone();
        } else if (invocation instanceof WovenInvocation woven) {
            copy = woven.detach();
        }
        return new InvocationCall(recipe, copy, true);
    }

    @Override
    public boolean declaresInterruption() {
        return recipe.declaresInterruption();
    }
}

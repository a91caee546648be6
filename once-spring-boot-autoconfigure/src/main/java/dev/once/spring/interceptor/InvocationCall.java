package dev.once.spring.interceptor;

import dev.once.core.dependency.Dependencies;
import dev.once.core.label.Label;
import dev.once.core.spi.Call;
import dev.once.core.spi.SubscriberContext;
import dev.once.spring.key.KeyResolver;
import java.util.List;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;

/** An intercepted call, as the core sees it. */
record InvocationCall(KeyResolver keyResolver, MethodInvocation invocation, boolean detached) implements Call {

    @Override
    public @Nullable Object proceed() throws Throwable {
        if (detached && invocation instanceof ProxyMethodInvocation original) {
            // An invocation proceeds only once, and users' aspects look for it on the thread that runs them.
            MethodInvocation copy = original.invocableClone();
            Dependencies run = Dependencies.current();
            if (run != null && keyResolver.declared().isSuspending()) {
                CoroutineDependencies.attach(
                        copy.getArguments(),
                        run,
                        keyResolver.cachedMethod().services().varyByResolvers().get());
            }
            return ExposeInvocationInterceptor.INSTANCE.invoke(copy);
        }
        return invocation.proceed();
    }

    @Override
    public Object key(@Nullable SubscriberContext subscriber) {
        return keyResolver.key(invocation, subscriber);
    }

    @Override
    public List<Label> tags() {
        return keyResolver.tags().before(keyResolver.cachedMethod(), invocation);
    }

    @Override
    public List<Label> tags(boolean returned, @Nullable Object result) {
        return keyResolver.tags().after(keyResolver.cachedMethod(), invocation, returned, result);
    }

    @Override
    public long keepsFor(@Nullable Object result) {
        return keyResolver.keepsFor(invocation, result);
    }

    @Override
    public Call detach() {
        if (detached) {
            return this;
        }
        MethodInvocation copy = invocation;
        if (invocation instanceof ProxyMethodInvocation original) {
            copy = original.invocableClone();
        } else if (invocation instanceof DetachableInvocation woven) {
            copy = woven.detach();
        }
        return new InvocationCall(keyResolver, copy, true);
    }

    @Override
    public boolean declaresInterruption() {
        return keyResolver.declaresInterruption();
    }
}

package dev.once.spring.proxy;

import java.lang.reflect.Method;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;

/** The advice of one method of one proxy. It binds to its target on the first call, unless that target can change. */
final class OnceInterceptor implements MethodInterceptor {

    /** Makes the advice for one method of one target. */
    @FunctionalInterface
    interface Binder {
        MethodInterceptor bind(MethodInvocation invocation, boolean fixedTarget);
    }

    private record Bound(@Nullable Object target, Method method, MethodInterceptor advice) {}

    private final Binder binder;

    /** Not volatile: a record's fields are final, and binding twice gives the same store. */
    private @Nullable Bound bound;

    OnceInterceptor(Binder binder) {
        this.binder = binder;
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // An equal Method only costs the long way.
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        Bound known = bound;
        if (known != null && known.target() == invocation.getThis() && known.method() == invocation.getMethod()) {
            return known.advice().invoke(invocation);
        }
        return bind(invocation).invoke(invocation);
    }

    private synchronized MethodInterceptor bind(MethodInvocation invocation) {
        Bound known = bound;
        if (known != null
                && known.target() == invocation.getThis()
                && known.method().equals(invocation.getMethod())) {
            return known.advice();
        }
        boolean fixed = known == null
                && !(invocation instanceof ProxyMethodInvocation call
                        && call.getProxy() instanceof Advised proxy
                        && !proxy.getTargetSource().isStatic());
        MethodInterceptor advice = binder.bind(invocation, fixed);
        if (fixed) {
            bound = new Bound(invocation.getThis(), invocation.getMethod(), advice);
        }
        return advice;
    }
}

package dev.once.spring.proxy;

import dev.once.spring.advice.AdviceContext;
import dev.once.spring.advice.BeanInstances;
import dev.once.spring.advice.MethodAdvice;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.annotation.BeanDescriptor;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ClassUtils;

/** The advice of one method of one proxy. It binds to its target on the first call, unless that target can change. */
final class OnceInterceptor implements MethodInterceptor {

    private record Bound(@Nullable Object target, Method method, MethodInterceptor advice) {}

    private final AdviceContext context;
    private final Predicate<Object> advised;

    /** Not volatile: a record's fields are final, and binding twice gives the same store. */
    private @Nullable Bound bound;

    /** {@code advised} tells whether an object has Once's advice itself. */
    OnceInterceptor(AdviceContext context, Predicate<Object> advised) {
        this.context = context;
        this.advised = advised;
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // A Method that is only equal is found by bind.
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
        MethodInterceptor advice = adviceFor(invocation, fixed);
        if (fixed) {
            bound = new Bound(invocation.getThis(), invocation.getMethod(), advice);
        }
        return advice;
    }

    /** Finds the advice for the proxy's target. */
    private MethodInterceptor adviceFor(MethodInvocation invocation, boolean fixedTarget) {
        BeanInstances instances = context.instances();
        Object proxy = ((ProxyMethodInvocation) invocation).getProxy();
        Object target = Objects.requireNonNullElse(invocation.getThis(), proxy);
        if (!fixedTarget && target != proxy) {
            instances.addTarget(proxy, target);
        }
        if (target != proxy
                && advised.test(target)
                && context.scanner().find(AopUtils.getTargetClass(target), invocation.getMethod()) != null) {
            return MethodInvocation::proceed;
        }
        BeanDescriptor bean = instances.descriptorOf(target);
        if (bean == null) {
            BeanDescriptor outer = instances.descriptorOf(proxy);
            bean = outer != null ? outer.as(target.getClass()) : beanByType(target.getClass());
            instances.add(target, bean);
        }
        AnnotatedMethod declared = context.scanner().find(bean.type(), invocation.getMethod());
        MethodAdvice advice = declared == null ? null : context.advice().find(bean, declared);
        if (advice == null) {
            return MethodInvocation::proceed;
        }
        return context.integrations()
                .doubles()
                .wrap(
                        target,
                        advice.bind(target, fixedTarget),
                        () -> context.cache().forget(target));
    }

    /** For a target that the container never saw, such as a bean read back from a stored session. */
    private BeanDescriptor beanByType(Class<?> type) {
        List<BeanDescriptor> known = context.advice()
                .all()
                .map(Map.Entry::getKey)
                .filter(each -> each.isBean()
                        && each.kind() != BeanDescriptor.Kind.SINGLETON
                        && each.type() == ClassUtils.getUserClass(type))
                .toList();
        return known.size() == 1 ? known.get(0) : context.descriptors().of("", type);
    }
}

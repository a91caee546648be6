package dev.once.spring.proxy;

import dev.once.spring.advice.AdviceContext;
import dev.once.spring.advice.BeanInstances;
import dev.once.spring.advice.MethodAdvice;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.annotation.BeanDescriptor;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ClassUtils;

/** Finds the advice for the target of a proxy, when one of its methods is first called. */
record ProxyAdviceBinder(AdviceContext context) {

    MethodInterceptor bind(MethodInvocation invocation, boolean fixedTarget) {
        BeanInstances instances = context.instances();
        Object proxy = ((ProxyMethodInvocation) invocation).getProxy();
        Object target = Objects.requireNonNullElse(invocation.getThis(), proxy);
        if (!fixedTarget && target != proxy) {
            instances.addTarget(proxy, target);
        }
        if (target != proxy
                && OnceAdvisor.advises(target)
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

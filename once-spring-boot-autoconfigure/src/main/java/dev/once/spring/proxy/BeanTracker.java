package dev.once.spring.proxy;

import dev.once.core.support.Log;
import dev.once.spring.advice.AdviceContext;
import dev.once.spring.annotation.BeanDescriptor;
import java.lang.reflect.Proxy;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.scope.ScopedObject;

/** Follows the beans of one context as they are made, so that Once knows which bean an object is. */
public record BeanTracker(AdviceContext context, OnceAdvisor advisor) {

    public static BeanTracker of(AdviceContext context) {
        return new BeanTracker(context, new OnceAdvisor(context));
    }

    /** Notes an object that the container made, and checks it if its class was not known before. */
    public void track(Object bean, String name) {
        if (bean instanceof ScopedObject) {
            return;
        }
        if (bean instanceof Advised proxy) {
            adviseWithin(proxy, name);
        }
        boolean annotated = !context.scanner().of(bean.getClass()).isEmpty();
        // Any singleton can own functions' results, and the cluster forgets those by its name.
        if (annotated || context.integrations().cluster() != null) {
            BeanDescriptor descriptor = context.descriptors().of(name, bean.getClass());
            if (annotated || descriptor.kind() == BeanDescriptor.Kind.SINGLETON) {
                context.instances().add(bean, descriptor);
                context.advice().of(descriptor);
            }
        }
    }

    /** Warns of each singleton whose annotations nothing applies. That shows only when all singletons exist. */
    public void warnOfMissingProxies() {
        for (String name : context.descriptors().beans().getSingletonNames()) {
            Object singleton = context.instances().singleton(name);
            if (singleton != null
                    && !(singleton instanceof ScopedObject)
                    && advisor.appliesTo(singleton.getClass())
                    && !OnceAdvisor.advises(singleton)
                    && !context.integrations().doubles().isDouble(singleton)) {
                Log.warn(
                        "Bean " + name + " has no Once proxy, so its annotations do nothing. If it is made early for a "
                                + "post-processor, inject it there through an ObjectProvider. If it is registered as a finished "
                                + "object, define it as a bean");
            }
        }
    }

    /** A proxy around a proxy would see neither a change of target nor annotations behind an interface. */
    private void adviseWithin(Advised proxy, String name) {
        Class<?> target = proxy.getTargetClass();
        boolean hidesTarget = !proxy.getTargetSource().isStatic() || Proxy.isProxyClass(proxy.getClass());
        if (target == null || !hidesTarget || !advisor.appliesTo(target) || OnceAdvisor.advises(proxy)) {
            return;
        }
        if (proxy.isFrozen()) {
            Log.warn("Once cannot see the target behind the frozen proxy " + name
                    + ". Make the target a bean of its own");
        } else if (!target.isInterface() || !proxy.getTargetSource().isStatic()) {
            context.instances().add(proxy, context.descriptors().of(name, proxy.getClass()));
            proxy.addAdvisor(advisor);
        }
    }
}

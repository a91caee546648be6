package dev.once.spring.proxy;

import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.core.Ordered;

/** Sees each bean once Spring has made its proxy, and before another bean can call it. It may see one twice. */
public interface ProxyInspector extends SmartInstantiationAwareBeanPostProcessor, Ordered {

    void inspect(Object bean, String name);

    @Override
    default Object getEarlyBeanReference(Object bean, String name) {
        return postProcessAfterInitialization(bean, name);
    }

    @Override
    default Object postProcessAfterInitialization(Object bean, String name) {
        inspect(bean, name);
        return bean;
    }
}

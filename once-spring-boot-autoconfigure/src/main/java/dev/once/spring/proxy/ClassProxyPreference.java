package dev.once.spring.proxy;

import dev.once.spring.annotation.AnnotationScanner;
import java.lang.reflect.Modifier;
import java.util.stream.Stream;
import org.springframework.aop.framework.autoproxy.AutoProxyUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.core.Conventions;
import org.springframework.core.PriorityOrdered;
import org.springframework.util.ClassUtils;

/**
 * Asks for class proxies where Boot's AOP auto-configuration is absent. It asks bean by bean, since Spring's global
 * setting would break a final class that works behind its interfaces.
 */
public final class ClassProxyPreference implements SmartInstantiationAwareBeanPostProcessor, PriorityOrdered {

    /** What Spring 7's {@code @Proxyable} sets on a bean that asks for interfaces. */
    private static final String EXPOSED_INTERFACES =
            Conventions.getQualifiedAttributeName(AutoProxyUtils.class, "exposedInterfaces");

    private final ConfigurableListableBeanFactory beans;
    private final boolean needed;

    public ClassProxyPreference(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
        this.needed = !beans.containsBeanDefinition("org.springframework.boot.autoconfigure.aop.AopAutoConfiguration");
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    /** Ahead-of-time processing makes proxy classes without any instance. */
    @Override
    public Class<?> determineBeanType(Class<?> type, String name) {
        prefer(type, name);
        return type;
    }

    @Override
    public Object getEarlyBeanReference(Object bean, String name) {
        return postProcessAfterInitialization(bean, name);
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        prefer(bean.getClass(), name);
        return bean;
    }

    private void prefer(Class<?> type, String name) {
        if (needed && beans.containsBeanDefinition(name) && !FactoryBean.class.isAssignableFrom(type)) {
            BeanDefinition definition = beans.getBeanDefinition(name);
            if (!definition.hasAttribute(AutoProxyUtils.PRESERVE_TARGET_CLASS_ATTRIBUTE)
                    && !definition.hasAttribute(EXPOSED_INTERFACES)
                    && suitsClassProxy(ClassUtils.getUserClass(type))) {
                definition.setAttribute(AutoProxyUtils.PRESERVE_TARGET_CLASS_ATTRIBUTE, true);
            }
        }
    }

    private static boolean suitsClassProxy(Class<?> type) {
        return !Modifier.isFinal(type.getModifiers())
                && !type.isSealed()
                && Stream.of(type.getDeclaredConstructors()).anyMatch(each -> !Modifier.isPrivate(each.getModifiers()))
                && (!implementsWithFinalMethod(type)
                        || !new AnnotationScanner().of(type).isEmpty());
    }

    /** A class proxy would run that method on itself, without advice and with its fields unset. */
    private static boolean implementsWithFinalMethod(Class<?> type) {
        return Stream.of(type.getMethods())
                .filter(method -> Modifier.isFinal(method.getModifiers()) && method.getDeclaringClass() != Object.class)
                .anyMatch(method -> ClassUtils.getAllInterfacesForClassAsSet(type).stream()
                        .anyMatch(each -> ClassUtils.hasMethod(each, method.getName(), method.getParameterTypes())));
    }
}

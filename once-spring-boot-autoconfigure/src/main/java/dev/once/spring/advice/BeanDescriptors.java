package dev.once.spring.advice;

import dev.once.spring.annotation.BeanDescriptor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/** Describes a context's beans from their definitions, without making any. */
public record BeanDescriptors(ConfigurableListableBeanFactory beans) {

    /** Every bean whose type is known before it is made. */
    public Stream<BeanDescriptor> defined() {
        return Stream.of(beans.getBeanDefinitionNames())
                .flatMap(name -> Stream.ofNullable(typeOf(name)).map(type -> of(name, type)));
    }

    public BeanDescriptor of(String name, Class<?> type) {
        Class<?> user = ClassUtils.getUserClass(type);
        if (!beans.containsBeanDefinition(name)) {
            // An inner bean, or an object that was only autowired. Its given name is not stable.
            return new BeanDescriptor(user.getName(), user, BeanDescriptor.Kind.BEAN);
        }
        BeanDefinition definition = beans.getMergedBeanDefinition(name);
        BeanDescriptor.Kind several = switch (String.valueOf(definition.getScope())) {
            case "request" -> BeanDescriptor.Kind.REQUEST_SCOPED;
            case "session" -> BeanDescriptor.Kind.SESSION_SCOPED;
            default -> BeanDescriptor.Kind.BEAN;
        };
        return new BeanDescriptor(
                ScopedProxyUtils.isScopedTarget(name) ? ScopedProxyUtils.getOriginalBeanName(name) : name,
                user,
                definition.isSingleton() ? BeanDescriptor.Kind.SINGLETON : several);
    }

    private @Nullable Class<?> typeOf(String name) {
        if (beans.getBeanDefinition(name).isAbstract()
                || beans.containsBeanDefinition(ScopedProxyUtils.getTargetBeanName(name))) {
            return null;
        }
        try {
            return beans.getType(name, false);
        } catch (BeansException e) {
            // Spring reports this itself if the bean is ever made.
            return null;
        }
    }
}

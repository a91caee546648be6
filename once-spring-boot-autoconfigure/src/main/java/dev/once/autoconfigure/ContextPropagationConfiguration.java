package dev.once.autoconfigure;

import dev.once.integration.async.AccessorRegistration;
import dev.once.integration.security.WatchedContextAccessor;
import java.util.function.UnaryOperator;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.util.ClassUtils;

/** Micrometer's context propagation, which takes a run along to other threads. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "io.micrometer.context.ContextRegistry")
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class ContextPropagationConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    @Lazy(false)
    static AccessorRegistration onceContextAccessors() {
        return new AccessorRegistration(
                ClassUtils.isPresent(
                                "org.springframework.security.core.context.SecurityContextHolder",
                                ContextPropagationConfiguration.class.getClassLoader())
                        ? WatchedContextAccessor::around
                        : UnaryOperator.identity());
    }
}

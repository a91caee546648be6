package dev.once.autoconfigure;

import dev.once.spring.proxy.FallbackWarning;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** Resilience4j, whose fallbacks must not be cached unnoticed. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = {"io.github.resilience4j.retry.annotation.Retry", "org.aspectj.lang.JoinPoint"})
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class Resilience4jConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static FallbackWarning onceFallbackWarning() {
        return new FallbackWarning();
    }
}

package dev.once.autoconfigure;

import dev.once.integration.async.FluxReturnType;
import dev.once.integration.async.MonoReturnType;
import dev.once.spring.config.OnceProperties;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** Reactor: {@code Mono} and {@code Flux} as return types. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "reactor.core.publisher.Mono")
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class ReactorConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static MonoReturnType onceMonos() {
        return new MonoReturnType();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static FluxReturnType onceFluxes(OnceProperties onceProperties) {
        return new FluxReturnType(onceProperties.defaults().maxFluxElements());
    }
}

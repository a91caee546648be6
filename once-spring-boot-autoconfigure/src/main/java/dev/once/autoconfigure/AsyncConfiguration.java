package dev.once.autoconfigure;

import dev.once.async.FluxReturnType;
import dev.once.async.FutureReturnType;
import dev.once.async.MonoReturnType;
import dev.once.config.OnceProperties;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** Futures, and publishers if Reactor is present. */
@Configuration(proxyBeanMethods = false)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class AsyncConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static FutureReturnType onceFutures() {
        return new FutureReturnType();
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "reactor.core.publisher.Mono")
    static final class Reactor {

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
}

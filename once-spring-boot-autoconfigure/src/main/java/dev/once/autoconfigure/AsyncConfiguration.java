package dev.once.autoconfigure;

import dev.once.async.Fluxes;
import dev.once.async.Futures;
import dev.once.async.Monos;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;

/** Futures, and publishers if Reactor is present. */
@Configuration(proxyBeanMethods = false)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class AsyncConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static Futures onceFutures() {
        return new Futures();
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "reactor.core.publisher.Mono")
    static final class Reactor {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static Monos onceMonos() {
            return new Monos();
        }

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static Fluxes onceFluxes(Environment environment) {
            return new Fluxes(
                    Integer.parseInt(new OnceProperties(environment).get("once.defaults.max-flux-elements", "10000")));
        }
    }
}

package dev.once.autoconfigure;

import dev.once.integration.monitoring.endpoint.DroppedInputGuard;
import dev.once.integration.monitoring.endpoint.OnceWebEndpoint;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.web.ManagementContextConfiguration;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.function.SingletonSupplier;

/** The endpoint's filter, on the server that has the endpoint. A filter is made early, so it finds the path later. */
@ManagementContextConfiguration(proxyBeanMethods = false)
public final class OnceManagementContextConfiguration {

    OnceManagementContextConfiguration() {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    @ConditionalOnBean({OnceWebEndpoint.class, PathMappedEndpoints.class})
    static final class Servlet {

        @Bean
        static DroppedInputGuard.Servlet onceDroppedInputGuard(ObjectProvider<PathMappedEndpoints> endpoints) {
            return new DroppedInputGuard.Servlet(SingletonSupplier.of(endpoints::getObject)::obtain);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    @ConditionalOnBean({OnceWebEndpoint.class, PathMappedEndpoints.class})
    static final class Reactive {

        @Bean
        static DroppedInputGuard.Reactive onceDroppedInputGuard(ObjectProvider<PathMappedEndpoints> endpoints) {
            return new DroppedInputGuard.Reactive(SingletonSupplier.of(endpoints::getObject)::obtain);
        }
    }
}

package dev.once.autoconfigure;

import dev.once.integration.monitoring.endpoint.OnceEndpoint;
import dev.once.integration.monitoring.endpoint.OnceWebEndpoint;
import dev.once.integration.monitoring.endpoint.OperatorLog;
import dev.once.integration.monitoring.endpoint.UnknownParameterGuard;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.endpoint.expose.EndpointExposure;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;

/** The actuator endpoint, where Boot's exposure and access rules allow it. */
@AutoConfiguration(after = OnceAutoConfiguration.class)
@ConditionalOnClass(name = OnceEndpointAutoConfiguration.ACTUATOR)
@ConditionalOnBean(OnceEngine.class)
public final class OnceEndpointAutoConfiguration {

    static final String ACTUATOR =
            "org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint";

    OnceEndpointAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean
    @ConditionalOnAvailableEndpoint
    static OnceEndpoint onceEndpoint(OnceEngine onceEngine) {
        return new OnceEndpoint(onceEngine.cache());
    }

    @Bean
    @ConditionalOnMissingBean
    @ConditionalOnBean(OnceEndpoint.class)
    @ConditionalOnAvailableEndpoint(exposure = EndpointExposure.WEB)
    static OnceWebEndpoint onceWebEndpoint(OnceEndpoint onceEndpoint) {
        return new OnceWebEndpoint(onceEndpoint);
    }

    @Bean
    @ConditionalOnBean(OnceWebEndpoint.class)
    static UnknownParameterGuard onceUnknownParameterGuard() {
        return new UnknownParameterGuard();
    }

    @Bean
    @ConditionalOnBean(OnceEndpoint.class)
    static OperatorLog onceOperatorLog(OnceEngine onceEngine) {
        return new OperatorLog(onceEngine.cache().catalog());
    }
}

package dev.once.autoconfigure;

import dev.once.integration.monitoring.OnceMetrics;
import dev.once.spring.config.OnceProperties;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;

/** The meters. Boot binds them to its registries. */
@AutoConfiguration(after = OnceAutoConfiguration.class)
@ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
@ConditionalOnBean(OnceEngine.class)
public final class OnceMetricsAutoConfiguration {

    OnceMetricsAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean
    static OnceMetrics onceMetrics(OnceEngine onceEngine, OnceProperties onceProperties) {
        return new OnceMetrics(
                onceEngine.cache(),
                onceProperties.metrics().cacheMeters(),
                onceProperties.maxMemory().bytes());
    }
}

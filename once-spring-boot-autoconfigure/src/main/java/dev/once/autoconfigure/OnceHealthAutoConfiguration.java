package dev.once.autoconfigure;

import dev.once.core.control.Cluster;
import dev.once.integration.monitoring.OnceHealthIndicatorFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** The health indicator {@code once}, if the cluster is on and Boot's health support is present. */
@AutoConfiguration(after = OnceClusterAutoConfiguration.class)
@ConditionalOnBean(Cluster.class)
@Conditional(OnceHealthAutoConfiguration.Enabled.class)
@ImportRuntimeHints(OnceHealthIndicatorFactory.Hints.class)
public final class OnceHealthAutoConfiguration {

    OnceHealthAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean(name = {"onceHealthIndicator", "onceHealthContributor"})
    static OnceHealthIndicatorFactory onceHealthIndicator(Cluster onceCluster, ResourceLoader resources) {
        return new OnceHealthIndicatorFactory(
                onceCluster,
                OnceHealthIndicatorFactory.indicatorType(resources.getClassLoader())
                        .orElseThrow());
    }

    /** As Boot's {@code @ConditionalOnEnabledHealthIndicator}, whose package differs between Boot 3.5 and 4. */
    static final class Enabled implements Condition {

        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            Environment environment = context.getEnvironment();
            boolean byDefault = environment.getProperty("management.health.defaults.enabled", Boolean.class, true);
            return OnceHealthIndicatorFactory.indicatorType(context.getClassLoader())
                            .isPresent()
                    && environment.getProperty("management.health.once.enabled", Boolean.class, byDefault);
        }
    }
}

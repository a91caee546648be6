package dev.once.autoconfigure;

import dev.once.cluster.ClusterSettings;
import dev.once.cluster.RedisCluster;
import java.time.Duration;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** The cluster, if {@code once.cluster.enabled} is on and Spring Data Redis is present. */
@AutoConfiguration(after = OnceAutoConfiguration.class)
@ConditionalOnClass(name = "org.springframework.data.redis.connection.RedisConnectionFactory")
@ConditionalOnBean(OnceEngine.class)
@Conditional(OnceClusterAutoConfiguration.Enabled.class)
public final class OnceClusterAutoConfiguration {

    OnceClusterAutoConfiguration() {}

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static RedisCluster onceCluster(Environment environment) {
        OnceProperties properties = new OnceProperties(environment);
        return new RedisCluster(new ClusterSettings(
                properties.namespace(),
                Duration.parse(properties.get("once.cluster.sync-interval", "PT5S")),
                Duration.parse(properties.get("once.cluster.lease", "PT30S")),
                Duration.parse(properties.get("once.cluster.timeout", "PT1S"))));
    }

    /** Reads the switch in any of the spellings that Once accepts. */
    static final class Enabled implements Condition {

        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return new OnceProperties(context.getEnvironment()).isOn("once.cluster.enabled", false);
        }
    }
}

package dev.once.autoconfigure;

import dev.once.integration.redis.BuildNames;
import dev.once.integration.redis.ClusterSettings;
import dev.once.integration.redis.RedisCluster;
import dev.once.spring.config.OnceProperties;
import dev.once.spring.config.PropertyBinder;
import java.util.Objects;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.info.BuildProperties;
import org.springframework.boot.info.GitProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Role;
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
    static RedisCluster onceCluster(OnceProperties onceProperties) {
        OnceProperties.Cluster cluster = onceProperties.cluster();
        return new RedisCluster(
                new ClusterSettings(
                        cluster.namespace(),
                        cluster.syncInterval(),
                        cluster.lease(),
                        cluster.timeout(),
                        cluster.flushOnCrash(),
                        cluster.syncAgeLimit()),
                new BuildNames(cluster.build(), OnceClusterAutoConfiguration::describeBuild),
                onceProperties.database().enabled());
    }

    /** The git commit and Boot's build info, or nothing. Both count, since a tree with edits keeps its commit. */
    private static String describeBuild(BeanFactory beans) {
        GitProperties git = beans.getBeanProvider(GitProperties.class).getIfUnique();
        BuildProperties build = beans.getBeanProvider(BuildProperties.class).getIfUnique();
        return (git == null ? "" : Objects.toString(git.getShortCommitId(), ""))
                + (build == null ? "" : " " + build.getVersion() + " " + build.getTime());
    }

    /** Reads the switch in any of the spellings that Once accepts, before there is a bean to ask. */
    static final class Enabled implements Condition {

        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return new PropertyBinder(context.getEnvironment())
                    .properties()
                    .cluster()
                    .enabled();
        }
    }
}

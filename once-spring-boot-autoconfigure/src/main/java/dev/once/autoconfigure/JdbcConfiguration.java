package dev.once.autoconfigure;

import dev.once.integration.jdbc.DataSourceWatcher;
import dev.once.integration.jdbc.FollowedDatabase;
import dev.once.spring.config.PropertyBinder;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Follows the database, if {@code once.database.enabled} is on. Otherwise no data source is touched. */
@Configuration(proxyBeanMethods = false)
@Conditional(JdbcConfiguration.Enabled.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class JdbcConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static FollowedDatabase onceDatabase(OnceEngine onceEngine, ConfigurableListableBeanFactory beans) {
        return new FollowedDatabase(onceEngine.cache(), beans);
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static DataSourceWatcher onceDataSourceWatcher(
            FollowedDatabase onceDatabase, ConfigurableListableBeanFactory beans) {
        return new DataSourceWatcher(onceDatabase, beans);
    }

    /** Reads the switch in any of the spellings that Once accepts, before there is a bean to ask. */
    static final class Enabled implements Condition {

        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            return new PropertyBinder(context.getEnvironment())
                    .properties()
                    .database()
                    .enabled();
        }
    }
}

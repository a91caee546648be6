package dev.once.autoconfigure;

import dev.once.core.spi.DatabaseTables;
import dev.once.integration.jdbc.MyBatisSessions;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.util.function.SingletonSupplier;

/** MyBatis's session cache, while the database is followed. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.mybatis.spring.SqlSessionHolder")
@Conditional(JdbcConfiguration.Enabled.class)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class MyBatisConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static MyBatisSessions onceMyBatisSessions(ObjectProvider<DatabaseTables> database) {
        return new MyBatisSessions(SingletonSupplier.of(database::getObject)::obtain);
    }
}

package dev.once.autoconfigure;

import dev.once.core.spi.DatabaseTables;
import dev.once.integration.jpa.HibernateEntities;
import dev.once.integration.jpa.HibernateReads;
import dev.once.integration.jpa.HibernateResults;
import dev.once.integration.jpa.HibernateTenant;
import dev.once.integration.jpa.OpenEntityManagers;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.util.function.SingletonSupplier;

/** JPA, and Hibernate as its provider. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "jakarta.persistence.EntityManager")
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class JpaConfiguration {

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = {"org.springframework.orm.jpa.EntityManagerHolder", "jakarta.persistence.EntityManager"})
    static final class EntityManagers {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static OpenEntityManagers onceEntityManagers() {
            return new OpenEntityManagers();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.hibernate.Hibernate")
    static final class Hibernate {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static HibernateResults onceHibernateResults() {
            return new HibernateResults();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = {"org.hibernate.Hibernate", "org.springframework.orm.jpa.EntityManagerHolder"})
    static final class HibernateSessions {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static HibernateEntities onceHibernateEntities() {
            return new HibernateEntities();
        }

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static HibernateTenant onceHibernateTenant() {
            return new HibernateTenant();
        }

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        @Conditional(JdbcConfiguration.Enabled.class)
        static HibernateReads onceHibernateReads(ObjectProvider<DatabaseTables> database) {
            return new HibernateReads(SingletonSupplier.of(database::getObject)::obtain);
        }
    }
}

package dev.once.autoconfigure;

import dev.once.jpa.HibernateResults;
import dev.once.security.SecurityResults;
import dev.once.web.WebResults;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** What other libraries mean for the sharing of a result, each if it is present. */
@Configuration(proxyBeanMethods = false)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class ResultConfiguration {

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.security.core.CredentialsContainer")
    static final class Security {
        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static SecurityResults onceSecurityResults() {
            return new SecurityResults();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.http.ResponseEntity")
    static final class Web {
        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static WebResults onceWebResults(ConfigurableListableBeanFactory beans) {
            return new WebResults(beans.getBeanClassLoader());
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
}

package dev.once.autoconfigure;

import dev.once.resilience.FallbackWarning;
import dev.once.security.SecurityAdviceOrder;
import dev.once.security.WovenSecurityCheck;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** Once's place among the advice of other libraries, each if it is present. */
@Configuration(proxyBeanMethods = false)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class OtherAdviceConfiguration {

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.security.access.prepost.PreAuthorize")
    static final class Security {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static SecurityAdviceOrder onceSecurityAdviceOrder(ConfigurableListableBeanFactory beans) {
            return new SecurityAdviceOrder(beans);
        }

        @Bean
        @ConditionalOnClass(name = "org.springframework.security.authorization.method.aspectj.PreAuthorizeAspect")
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static WovenSecurityCheck onceWovenSecurityCheck(ConfigurableListableBeanFactory beans) {
            return new WovenSecurityCheck(beans);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = {"io.github.resilience4j.retry.annotation.Retry", "org.aspectj.lang.JoinPoint"})
    static final class Resilience4j {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static FallbackWarning onceFallbackWarning() {
            return new FallbackWarning();
        }
    }
}

package dev.once.autoconfigure;

import dev.once.integration.security.CollectionCopyAdvisor;
import dev.once.integration.security.PrincipalValueResolver;
import dev.once.integration.security.SecurityAdviceOrder;
import dev.once.integration.security.SecurityResults;
import dev.once.integration.security.WovenSecurityCheck;
import dev.once.spring.config.OnceProperties;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.authorization.method.AuthorizeReturnObject;

/** Spring Security: the user in a key, the results that it edits, and Once's place inside its advice. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.security.core.context.SecurityContextHolder")
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class SecurityConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static PrincipalValueResolver oncePrincipal() {
        return new PrincipalValueResolver();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static SecurityResults onceSecurityResults() {
        return new SecurityResults();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static CollectionCopyAdvisor oncePostFilterCopy(OnceProperties onceProperties) {
        return new CollectionCopyAdvisor(PostFilter.class, false, onceProperties.order());
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static CollectionCopyAdvisor onceReturnObjectCopy(OnceProperties onceProperties) {
        return new CollectionCopyAdvisor(AuthorizeReturnObject.class, true, onceProperties.order());
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static SecurityAdviceOrder onceSecurityAdviceOrder(ConfigurableListableBeanFactory beans) {
        return new SecurityAdviceOrder(beans);
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    @ConditionalOnClass(name = "org.springframework.security.authorization.method.aspectj.PreAuthorizeAspect")
    static WovenSecurityCheck onceWovenSecurityCheck(ConfigurableListableBeanFactory beans) {
        return new WovenSecurityCheck(beans);
    }
}

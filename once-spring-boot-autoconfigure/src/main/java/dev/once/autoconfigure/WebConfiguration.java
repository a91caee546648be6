package dev.once.autoconfigure;

import dev.once.integration.web.ReactiveRequestFilter;
import dev.once.integration.web.RequestScope;
import dev.once.integration.web.ServletRequestEnd;
import dev.once.integration.web.WatchedRequestInjection;
import dev.once.integration.web.WebResults;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** Spring Web: the caller's request, and responses as results. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.web.context.request.RequestContextHolder")
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class WebConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static RequestScope onceRequestScope() {
        return new RequestScope();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static WebResults onceWebResults(ConfigurableListableBeanFactory beans) {
        return new WebResults(beans.getBeanClassLoader());
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
    static final class Servlet {

        @Bean
        static ServletRequestEnd onceRequestEnd() {
            return new ServletRequestEnd();
        }

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static WatchedRequestInjection onceRequestInjection() {
            return new WatchedRequestInjection();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.REACTIVE)
    static final class Reactive {

        @Bean
        static ReactiveRequestFilter onceRequestFilter() {
            return new ReactiveRequestFilter();
        }
    }
}

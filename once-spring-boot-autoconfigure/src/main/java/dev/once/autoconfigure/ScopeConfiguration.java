package dev.once.autoconfigure;

import dev.once.config.OnceProperties;
import dev.once.jpa.OpenEntityManagers;
import dev.once.propagation.AccessorRegistration;
import dev.once.reactivetx.ReactiveTransactions;
import dev.once.scope.LocaleSource;
import dev.once.scope.ReactiveRequestFilter;
import dev.once.scope.RequestScope;
import dev.once.scope.ServletRequestEnd;
import dev.once.scope.SpringTransactions;
import dev.once.scope.WatchedRequestInjection;
import dev.once.security.CollectionCopyAdvisor;
import dev.once.security.PrincipalSource;
import dev.once.security.WatchedContextAccessor;
import java.util.function.UnaryOperator;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Role;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.authorization.method.AuthorizeReturnObject;
import org.springframework.util.ClassUtils;

/** Transactions, JPA, requests, the user and the locale, each if its library is present. */
@Configuration(proxyBeanMethods = false)
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class ScopeConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static LocaleSource onceLocale() {
        return new LocaleSource();
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.transaction.support.TransactionSynchronizationManager")
    static final class Tx {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static SpringTransactions onceTransactions() {
            return new SpringTransactions();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = {"org.springframework.transaction.reactive.TransactionContext", "reactor.core.publisher.Mono"})
    static final class ReactiveTx {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static ReactiveTransactions onceReactiveTransactions() {
            return new ReactiveTransactions();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = {"org.springframework.orm.jpa.EntityManagerHolder", "jakarta.persistence.EntityManager"})
    static final class Jpa {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static OpenEntityManagers onceEntityManagers() {
            return new OpenEntityManagers();
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.security.core.context.SecurityContextHolder")
    static final class Security {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static PrincipalSource oncePrincipal() {

            return new PrincipalSource();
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
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.micrometer.context.ContextRegistry")
    static final class Propagation {
        @Bean
        @Lazy(false)
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static AccessorRegistration onceContextAccessors() {
            return new AccessorRegistration(
                    ClassUtils.isPresent(
                                    "org.springframework.security.core.context.SecurityContextHolder",
                                    Propagation.class.getClassLoader())
                            ? WatchedContextAccessor::around
                            : UnaryOperator.identity());
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.web.context.request.RequestContextHolder")
    static final class Web {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static RequestScope onceRequestScope() {
            return new RequestScope();
        }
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

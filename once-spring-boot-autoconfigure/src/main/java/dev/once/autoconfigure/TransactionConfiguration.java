package dev.once.autoconfigure;

import dev.once.integration.jdbc.ReplicaWarning;
import dev.once.integration.transaction.ReactiveTransactions;
import dev.once.integration.transaction.SpringTransactions;
import dev.once.spring.config.PropertyBinder;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** Spring's transactions. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.transaction.support.TransactionSynchronizationManager")
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
final class TransactionConfiguration {

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static SpringTransactions onceTransactions() {
        return new SpringTransactions();
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy")
    static final class Replicas {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static BeanPostProcessor onceReplicaWarning(PropertyBinder oncePropertyBinder) {
            return oncePropertyBinder.properties().defaults().replicaLag() == null
                    ? new ReplicaWarning()
                    : new BeanPostProcessor() {};
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = {"org.springframework.transaction.reactive.TransactionContext", "reactor.core.publisher.Mono"})
    static final class Reactive {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static ReactiveTransactions onceReactiveTransactions() {
            return new ReactiveTransactions();
        }
    }
}

package dev.once.autoconfigure;

import dev.once.OnceCache;
import dev.once.integration.async.FutureReturnType;
import dev.once.integration.web.LocaleValueResolver;
import dev.once.spring.config.OnceProperties;
import dev.once.spring.config.PropertyBinder;
import dev.once.spring.proxy.ClassProxyPreference;
import dev.once.spring.proxy.OnceAdvisor;
import org.springframework.aop.config.AopConfigUtils;
import org.springframework.beans.factory.config.AutowireCapableBeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionBuilder;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.SearchStrategy;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.context.annotation.ImportRuntimeHints;
import org.springframework.context.annotation.Role;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;

/**
 * Once itself, with every integration that decides an answer. A test slice gets it with
 * {@code @ImportAutoConfiguration(OnceAutoConfiguration.class)}.
 */
@AutoConfiguration
@ConditionalOnClass(name = "org.springframework.aop.Advisor")
@Role(BeanDefinition.ROLE_INFRASTRUCTURE)
@Import({
    OnceAutoConfiguration.ProxyRegistrar.class,
    TransactionConfiguration.class,
    JdbcConfiguration.class,
    MyBatisConfiguration.class,
    JpaConfiguration.class,
    SecurityConfiguration.class,
    WebConfiguration.class,
    ReactorConfiguration.class,
    ContextPropagationConfiguration.class,
    Resilience4jConfiguration.class,
    TestSupportConfiguration.class
})
@ImportRuntimeHints(OnceRuntimeHints.class)
public final class OnceAutoConfiguration {

    OnceAutoConfiguration() {}

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static PropertyBinder oncePropertyBinder(Environment environment) {
        return new PropertyBinder(environment);
    }

    /** The annotation is for the configprops endpoint. A record has no setter for Boot to bind again. */
    @Bean
    @ConfigurationProperties("once")
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static OnceProperties onceProperties(PropertyBinder oncePropertyBinder) {
        return oncePropertyBinder.properties();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static OnceEngine onceEngine() {
        return new OnceEngine();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static OnceAdvisor onceAdvisor(OnceEngine onceEngine) {
        return onceEngine.tracker().advisor();
    }

    @Bean(destroyMethod = "")
    @ConditionalOnMissingBean(search = SearchStrategy.CURRENT)
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static OnceCache onceCache(OnceEngine onceEngine) {
        return onceEngine.cache();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static LocaleValueResolver onceLocale() {
        return new LocaleValueResolver();
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static FutureReturnType onceFutures() {
        return new FutureReturnType();
    }

    /** Makes sure that proxies are made, and made as Boot would, also where its AOP auto-configuration is absent. */
    static final class ProxyRegistrar implements ImportBeanDefinitionRegistrar {

        private final Environment environment;

        ProxyRegistrar(Environment environment) {
            this.environment = environment;
        }

        @Override
        public void registerBeanDefinitions(AnnotationMetadata metadata, BeanDefinitionRegistry registry) {
            AopConfigUtils.registerAutoProxyCreatorIfNecessary(registry);
            if (OnceEngine.classProxies(environment)) {
                registry.registerBeanDefinition(
                        "onceClassProxyPreference",
                        BeanDefinitionBuilder.rootBeanDefinition(ClassProxyPreference.class)
                                .setAutowireMode(AutowireCapableBeanFactory.AUTOWIRE_CONSTRUCTOR)
                                .setRole(BeanDefinition.ROLE_INFRASTRUCTURE)
                                .getBeanDefinition());
            }
        }
    }
}

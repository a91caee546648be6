package dev.once.autoconfigure;

import dev.once.core.control.DefaultOnceCache;
import dev.once.spring.config.OnceProperties;
import dev.once.test.MockitoDoubles;
import dev.once.test.OnceTestExecutionListener;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;

/** What Once does for a Spring test. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.test.context.TestExecutionListener")
final class TestSupportConfiguration {

    @Bean
    static OnceTestExecutionListener.Reset onceTestReset(OnceEngine onceEngine, OnceProperties onceProperties) {
        DefaultOnceCache cache = onceEngine.cache();
        GlobalLink link = onceEngine.link();
        return onceProperties.test().reset()
                ? new OnceTestExecutionListener.Reset(link::takeOver, cache::flushHere, cache::reset, link::pause)
                : OnceTestExecutionListener.Reset.NONE;
    }

    @Bean
    static OnceTestExecutionListener.Differences onceTestDifferences(OnceEngine onceEngine) {
        return onceEngine.tracker().context().differences()::takeFailures;
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = {"org.springframework.test.context.TestExecutionListener", "org.mockito.Mockito"})
    static final class Spies {

        @Bean
        @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
        static MockitoDoubles onceTestDoubles() {
            return new MockitoDoubles();
        }
    }
}

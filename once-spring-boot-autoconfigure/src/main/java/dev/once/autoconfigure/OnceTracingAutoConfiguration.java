package dev.once.autoconfigure;

import dev.once.integration.monitoring.ObservationMeterFilter;
import dev.once.integration.monitoring.ObservationTracer;
import dev.once.spring.config.OnceProperties;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Role;
import org.springframework.util.ClassUtils;

/** The observations {@code once.run} and {@code once.wait}. */
@AutoConfiguration(after = OnceAutoConfiguration.class)
@ConditionalOnClass(name = "io.micrometer.observation.ObservationRegistry")
@ConditionalOnBean(OnceEngine.class)
public final class OnceTracingAutoConfiguration {
    private static final String TRACER = "io.micrometer.tracing.Tracer";

    OnceTracingAutoConfiguration() {}

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static ObservationTracer onceRunTracer() {
        return new ObservationTracer();
    }

    /** It waits for all singletons, since an observation handler may need a bean that calls a memoized method. */
    @Bean
    static SmartInitializingSingleton onceTracingStarter(
            ObservationTracer onceRunTracer,
            OnceProperties onceProperties,
            ObjectProvider<ObservationRegistry> registry,
            ApplicationContext context) {
        return () -> {
            boolean asked = context.getEnvironment().containsProperty("once.tracing.enabled");
            if (onceProperties.tracing().enabled() && (asked || hasTracer(context))) {
                registry.ifUnique(onceRunTracer::observeWith);
            }
        };
    }

    private static boolean hasTracer(ApplicationContext context) {
        return ClassUtils.isPresent(TRACER, context.getClassLoader())
                && BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
                                        context,
                                        ClassUtils.resolveClassName(TRACER, context.getClassLoader()),
                                        true,
                                        false)
                                .length
                        > 0;
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.micrometer.core.instrument.config.MeterFilter")
    static final class Meters {
        @Bean
        static ObservationMeterFilter onceObservationMeterFilter() {
            return new ObservationMeterFilter();
        }
    }
}

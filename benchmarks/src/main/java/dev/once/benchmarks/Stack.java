package dev.once.benchmarks;

import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.autoconfigure.OnceMetricsAutoConfiguration;
import java.util.List;
import java.util.function.Consumer;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.aop.AopAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration;
import org.springframework.boot.cache.autoconfigure.metrics.CacheMetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.MetricsAutoConfiguration;
import org.springframework.boot.micrometer.metrics.autoconfigure.export.prometheus.PrometheusMetricsExportAutoConfiguration;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.context.support.GenericApplicationContext;

/** A Spring Boot application with one contender, its meters on, and nothing of the others. */
enum Stack {
    ONCE(WithOnce.class),
    CACHEABLE(
            WithCacheable.class,
            "spring.cache.type=caffeine",
            "spring.cache.caffeine.spec=maximumSize=10000,recordStats");

    private final Class<?> configuration;

    @SuppressWarnings("ImmutableEnumChecker") // Made by List.of.
    private final List<String> defaults;

    Stack(Class<?> configuration, String... defaults) {
        this.configuration = configuration;
        this.defaults = List.of(defaults);
    }

    ConfigurableApplicationContext start(Class<?> bean, String... properties) {
        return start(context -> context.registerBean("quotes", bean), properties);
    }

    ConfigurableApplicationContext start(Consumer<GenericApplicationContext> beans, String... properties) {
        return new SpringApplicationBuilder(configuration)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .registerShutdownHook(false)
                .properties("logging.level.root=warn")
                .properties(defaults.toArray(String[]::new))
                .properties(properties)
                .initializers(context -> beans.accept((GenericApplicationContext) context))
                .run();
    }

    @ImportAutoConfiguration({
        MetricsAutoConfiguration.class,
        CompositeMeterRegistryAutoConfiguration.class,
        PrometheusMetricsExportAutoConfiguration.class
    })
    static class WithMeters {}

    /** The starter brings AspectJ, so Boot's AOP set-up is part of Once's cost. The peer does without. */
    @Import(WithMeters.class)
    @ImportAutoConfiguration({
        AopAutoConfiguration.class,
        OnceAutoConfiguration.class,
        OnceMetricsAutoConfiguration.class
    })
    static class WithOnce {}

    @Import(WithMeters.class)
    @EnableCaching(proxyTargetClass = true)
    @ImportAutoConfiguration({CacheAutoConfiguration.class, CacheMetricsAutoConfiguration.class})
    static class WithCacheable {}
}

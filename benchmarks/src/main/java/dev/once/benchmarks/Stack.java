package dev.once.benchmarks;

import com.alicp.jetcache.anno.CacheConsts;
import com.alicp.jetcache.anno.config.EnableMethodCache;
import com.alicp.jetcache.anno.support.GlobalCacheConfig;
import com.alicp.jetcache.anno.support.JetCacheBaseBeans;
import com.alicp.jetcache.embedded.CaffeineCacheBuilder;
import com.alicp.jetcache.support.Fastjson2KeyConvertor;
import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.autoconfigure.OnceMetricsAutoConfiguration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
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
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.support.GenericApplicationContext;

/** A Spring Boot application with one contender, its meters on, and nothing of the others. */
enum Stack {
    ONCE(WithOnce.class),
    CLUSTER(WithEverything.class),
    CACHEABLE(
            WithCacheable.class,
            "spring.cache.type=caffeine",
            "spring.cache.caffeine.spec=maximumSize=10000,recordStats"),
    JETCACHE(WithJetCache.class);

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

    /** The starter brings AspectJ, so Boot's AOP set-up is part of Once's cost. The peers do without. */
    @Import(WithMeters.class)
    @ImportAutoConfiguration({
        AopAutoConfiguration.class,
        OnceAutoConfiguration.class,
        OnceMetricsAutoConfiguration.class
    })
    static class WithOnce {}

    @EnableAutoConfiguration
    static class WithEverything {}

    @Import(WithMeters.class)
    @EnableCaching(proxyTargetClass = true)
    @ImportAutoConfiguration({CacheAutoConfiguration.class, CacheMetricsAutoConfiguration.class})
    static class WithCacheable {}

    /** As JetCache's guide sets up a local cache, with its own statistics for meters. */
    @Import(JetCacheBaseBeans.class)
    @EnableMethodCache(basePackages = "dev.once.benchmarks", proxyTargetClass = true)
    static class WithJetCache {

        @Bean
        GlobalCacheConfig globalCacheConfig() {
            GlobalCacheConfig config = new GlobalCacheConfig();
            config.setLocalCacheBuilders(Map.of(
                    CacheConsts.DEFAULT_AREA,
                    CaffeineCacheBuilder.createCaffeineCacheBuilder().keyConvertor(Fastjson2KeyConvertor.INSTANCE)));
            config.setRemoteCacheBuilders(Map.of());
            config.setStatIntervalMinutes(15);
            return config;
        }
    }
}

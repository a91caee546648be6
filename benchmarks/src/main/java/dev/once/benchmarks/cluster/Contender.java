package dev.once.benchmarks.cluster;

import com.alicp.jetcache.anno.CacheConsts;
import com.alicp.jetcache.anno.config.EnableMethodCache;
import com.alicp.jetcache.anno.support.GlobalCacheConfig;
import com.alicp.jetcache.anno.support.JetCacheBaseBeans;
import com.alicp.jetcache.embedded.CaffeineCacheBuilder;
import com.alicp.jetcache.redis.lettuce.JetCacheCodec;
import com.alicp.jetcache.redis.lettuce.RedisLettuceCacheBuilder;
import com.alicp.jetcache.support.Fastjson2KeyConvertor;
import com.alicp.jetcache.support.JavaValueDecoder;
import com.alicp.jetcache.support.JavaValueEncoder;
import dev.once.autoconfigure.OnceAutoConfiguration;
import dev.once.autoconfigure.OnceClusterAutoConfiguration;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import java.time.Duration;
import java.util.Map;
import org.springframework.boot.Banner;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.cache.RedisCacheConfiguration;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** A cache, and the application that one node of it is. All use Lettuce. */
enum Contender {
    ONCE_INSTANCE("Once, `INSTANCE`", WithOnce.class, Catalog.OnceInstance.class),
    ONCE_CLUSTER("Once, `CLUSTER`", WithOnce.class, Catalog.OnceCluster.class),
    SPRING("`RedisCacheManager`", WithSpringCache.class, Catalog.SpringCache.class),
    JETCACHE("JetCache, `BOTH` with `syncLocal`", WithJetCache.class, Catalog.JetCache.class);

    final String title;
    private final Class<?> configuration;
    private final Class<?> catalog;

    Contender(String title, Class<?> configuration, Class<?> catalog) {
        this.title = title;
        this.configuration = configuration;
        this.catalog = catalog;
    }

    ConfigurableApplicationContext startNode(int redisPort) {
        return new SpringApplicationBuilder(configuration)
                .web(WebApplicationType.NONE)
                .bannerMode(Banner.Mode.OFF)
                .registerShutdownHook(false)
                .properties(
                        "logging.level.root=warn",
                        "once.cluster.enabled=true",
                        "once.cluster.namespace=benchmarks",
                        "spring.data.redis.host=127.0.0.1",
                        "spring.data.redis.port=" + redisPort)
                .initializers(context -> ((GenericApplicationContext) context).registerBean("catalog", catalog))
                .run();
    }

    @ImportAutoConfiguration({
        DataRedisAutoConfiguration.class,
        OnceAutoConfiguration.class,
        OnceClusterAutoConfiguration.class
    })
    static class WithOnce {}

    @EnableCaching(proxyTargetClass = true)
    @ImportAutoConfiguration(DataRedisAutoConfiguration.class)
    static class WithSpringCache {
        @Bean
        RedisCacheManager cacheManager(RedisConnectionFactory factory) {
            return RedisCacheManager.builder(factory)
                    .cacheDefaults(RedisCacheConfiguration.defaultCacheConfig().entryTtl(Duration.ofMinutes(10)))
                    .build();
        }
    }

    @Import(JetCacheBaseBeans.class)
    @EnableMethodCache(basePackages = "dev.once.benchmarks.cluster", proxyTargetClass = true)
    static class WithJetCache {
        @Bean(destroyMethod = "shutdown")
        RedisClient redisClient(Environment environment) {
            return RedisClient.create(RedisURI.create(
                    "127.0.0.1", environment.getRequiredProperty("spring.data.redis.port", Integer.class)));
        }

        @Bean
        GlobalCacheConfig globalCacheConfig(RedisClient client) {
            GlobalCacheConfig config = new GlobalCacheConfig();
            config.setLocalCacheBuilders(Map.of(
                    CacheConsts.DEFAULT_AREA,
                    CaffeineCacheBuilder.createCaffeineCacheBuilder().keyConvertor(Fastjson2KeyConvertor.INSTANCE)));
            config.setRemoteCacheBuilders(Map.of(
                    CacheConsts.DEFAULT_AREA,
                    RedisLettuceCacheBuilder.createRedisLettuceCacheBuilder()
                            .keyConvertor(Fastjson2KeyConvertor.INSTANCE)
                            .valueEncoder(JavaValueEncoder.INSTANCE)
                            .valueDecoder(JavaValueDecoder.INSTANCE)
                            .redisClient(client)
                            .pubSubConnection(client.connectPubSub(new JetCacheCodec()))
                            .broadcastChannel("benchmarks")));
            return config;
        }
    }
}

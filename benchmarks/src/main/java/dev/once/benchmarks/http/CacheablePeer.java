package dev.once.benchmarks.http;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.cache.CaffeineCacheMetrics;
import java.util.List;
import java.util.Map;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.interceptor.BeanFactoryCacheOperationSourceAdvisor;
import org.springframework.cache.interceptor.CacheEvictOperation;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Role;

/**
 * Gives the sample what {@code @Cacheable(sync = true)} on its quote and {@code @CacheEvict} on its price update would:
 * Spring's own interceptor, with the operations that those annotations stand for.
 */
public class CacheablePeer {
    private static final String CACHE = "quotes";

    @Bean
    static CacheInterceptor cacheInterceptor(MeterRegistry meters) {
        Cache<Object, Object> cache =
                Caffeine.newBuilder().maximumSize(1_000).recordStats().build();
        CaffeineCacheMetrics.monitor(meters, cache, CACHE);
        CaffeineCacheManager manager = new CaffeineCacheManager();
        manager.registerCustomCache(CACHE, cache);
        CacheInterceptor interceptor = new CacheInterceptor();
        interceptor.setCacheManager(manager);
        interceptor.setCacheOperationSource(operations());
        return interceptor;
    }

    @Bean
    @Role(BeanDefinition.ROLE_INFRASTRUCTURE)
    static BeanFactoryCacheOperationSourceAdvisor cacheAdvisor() {
        BeanFactoryCacheOperationSourceAdvisor advisor = new BeanFactoryCacheOperationSourceAdvisor();
        advisor.setCacheOperationSource(operations());
        advisor.setAdviceBeanName("cacheInterceptor");
        // Outside the transaction, so that the eviction follows the commit.
        advisor.setOrder(0);
        return advisor;
    }

    private static CacheOperationSource operations() {
        CacheableOperation.Builder read = new CacheableOperation.Builder();
        read.setCacheName(CACHE);
        read.setSync(true);
        CacheEvictOperation.Builder write = new CacheEvictOperation.Builder();
        write.setCacheName(CACHE);
        write.setKey("#sku");
        Map<String, List<CacheOperation>> byMethod =
                Map.of("quote", List.of(read.build()), "updatePrice", List.of(write.build()));
        return (method, type) -> method.getDeclaringClass().getName().equals("dev.once.sample.QuoteService")
                ? byMethod.get(method.getName())
                : null;
    }
}

package dev.once.benchmarks;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.cache.autoconfigure.CacheManagerCustomizer;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.annotation.Bean;
import reactor.core.publisher.Mono;

/** The work under {@code @Cacheable}. */
public class CacheableQuotes extends Quotes {
    static final String PLAIN_CACHES = "none,one,many,three,keyed,personal,greeting,edited,numbered,numberedInSync";
    private static final String WITH_USER = "{#sku, target.user}";

    @Cacheable("none")
    @Override
    public String none() {
        return run();
    }

    @Cacheable("one")
    @Override
    public String one(String sku) {
        return run();
    }

    @Override
    @Cacheable("many")
    public String many(String sku) {
        return run();
    }

    @Cacheable("three")
    @Override
    public String three(String sku, int quantity, String currency) {
        return run();
    }

    @Cacheable(cacheNames = "keyed", key = "#order.sku")
    @Override
    public String keyed(Order order) {
        return run();
    }

    @Cacheable("timed")
    @Override
    public String timed(String sku) {
        return run();
    }

    @Cacheable("timedOrder")
    @Override
    public String timedOrder(Order order) {
        return run();
    }

    @Cacheable(cacheNames = "personal", key = WITH_USER)
    @Override
    public String personal(String sku) {
        return run();
    }

    @Cacheable(cacheNames = "greeting", keyGenerator = "withUser")
    @Override
    public String greeting(String sku) {
        return run() + getUser();
    }

    @Cacheable("future")
    @Override
    public CompletableFuture<String> future(String sku) {
        return CompletableFuture.completedFuture(run());
    }

    @Cacheable("mono")
    @Override
    public Mono<String> mono(String sku) {
        return Mono.just(run());
    }

    @Cacheable(cacheNames = "edited", key = WITH_USER)
    @Override
    public String edited(String sku) {
        return run();
    }

    @CacheEvict(cacheNames = "edited", key = WITH_USER)
    @Override
    public void edit(String sku) {}

    @Cacheable("numbered")
    @Override
    public String numbered(Long id) {
        return run();
    }

    @Cacheable(cacheNames = "numberedInSync", sync = true)
    @Override
    public String numberedInSync(Long id) {
        return run();
    }

    /** The caches that Boot's one specification does not cover, and a key with the user that needs no SpEL. */
    static class Caches {
        @Bean
        CacheManagerCustomizer<CaffeineCacheManager> timedAndAsync() {
            return manager -> {
                for (String name : List.of("timed", "timedOrder")) {
                    manager.registerCustomCache(
                            name,
                            bounded().expireAfterWrite(Duration.ofHours(1)).build());
                }
                for (String name : List.of("future", "mono")) {
                    manager.registerCustomCache(name, bounded().buildAsync());
                }
            };
        }

        @Bean
        KeyGenerator withUser() {
            return (target, method, arguments) -> new SimpleKey(arguments[0], ((Quotes) target).getUser());
        }

        private static Caffeine<Object, Object> bounded() {
            return Caffeine.newBuilder().maximumSize(10_000).recordStats();
        }
    }
}

package dev.once.benchmarks;

import org.springframework.cache.annotation.Cacheable;

/** The work under {@code @Cacheable}. */
public class CacheableQuotes extends Quotes {

    static final String CACHES = "none,one,three,keyed,shared,numbered,sharedNumbered";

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

    @Cacheable(cacheNames = "shared", sync = true)
    @Override
    public String shared(String sku) {
        return run();
    }

    @Cacheable("numbered")
    @Override
    public String numbered(Long id) {
        return run();
    }

    @Cacheable(cacheNames = "sharedNumbered", sync = true)
    @Override
    public String sharedNumbered(Long id) {
        return run();
    }
}

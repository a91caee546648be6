package dev.once.benchmarks;

import com.alicp.jetcache.anno.CacheType;
import com.alicp.jetcache.anno.Cached;

/** The work under JetCache's local cache. */
public class JetCacheQuotes extends Quotes {

    @Cached(cacheType = CacheType.LOCAL, localLimit = 10_000)
    @Override
    public String one(String sku) {
        return run();
    }
}

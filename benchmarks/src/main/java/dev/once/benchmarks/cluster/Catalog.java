package dev.once.benchmarks.cluster;

import com.alicp.jetcache.anno.CacheInvalidate;
import com.alicp.jetcache.anno.CacheType;
import com.alicp.jetcache.anno.Cached;
import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import java.util.concurrent.atomic.LongAdder;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;

/** One reader and one writer, under each contender's annotations. The body costs next to nothing. */
public abstract class Catalog {

    static final LongAdder RUNS = new LongAdder();

    private static final int ROOM = 2 * Workload.KEYS;

    public abstract String read(String sku);

    public abstract void write(String sku);

    static String load(String sku) {
        RUNS.increment();
        return sku + "x".repeat(1_000 - sku.length());
    }

    /** Each node has results of its own. */
    public static class OnceInstance extends Catalog {
        @Override
        @Once(ttl = "10m", maxSize = ROOM)
        public String read(String sku) {
            return load(sku);
        }

        @Override
        @OnceFlush(method = "read", key = "#sku")
        public void write(String sku) {}
    }

    /** Results lie in Redis, with a near copy on each node. */
    public static class OnceCluster extends Catalog {
        @Override
        @Once(scope = OnceScope.CLUSTER, ttl = "10m", maxSize = ROOM)
        public String read(String sku) {
            return load(sku);
        }

        @Override
        @OnceFlush(method = "read", key = "#sku")
        public void write(String sku) {}
    }

    /** Results lie in Redis alone. */
    public static class SpringCache extends Catalog {
        @Override
        @Cacheable("catalog")
        public String read(String sku) {
            return load(sku);
        }

        @Override
        @CacheEvict("catalog")
        public void write(String sku) {}
    }

    /** Two levels, whose local ones are invalidated by messages. */
    public static class JetCache extends Catalog {
        @Override
        @Cached(
                name = "catalog",
                key = "#sku",
                cacheType = CacheType.BOTH,
                syncLocal = true,
                expire = 600,
                localLimit = ROOM)
        public String read(String sku) {
            return load(sku);
        }

        @Override
        @CacheInvalidate(name = "catalog", key = "#sku")
        public void write(String sku) {}
    }
}

package dev.once.benchmarks;

import dev.once.Once;
import dev.once.OnceScope;

/** The work in {@code CLUSTER} scope. */
public class ClusterQuotes extends Quotes {

    @Once(scope = OnceScope.CLUSTER, ttl = "1h")
    @Override
    public String timed(String sku) {
        return run();
    }
}

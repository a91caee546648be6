package dev.once.benchmarks;

import dev.once.Once;

/** The work under {@code @Once}. */
public class OnceQuotes extends Quotes {

    @Once
    @Override
    public String none() {
        return run();
    }

    @Once
    @Override
    public String one(String sku) {
        return run();
    }

    @Once
    @Override
    public String three(String sku, int quantity, String currency) {
        return run();
    }

    @Once(key = "#order.sku")
    @Override
    public String keyed(Order order) {
        return run();
    }

    @Once
    @Override
    public String numbered(Long id) {
        return run();
    }

    @Once(ttl = "1h")
    @Override
    public String timed(String sku) {
        return run();
    }
}

package dev.once.benchmarks;

import dev.once.Once;
import dev.once.OnceFlush;

/** Methods whose results go one at a time, by key or by tag, each with and without {@code varyBy}. */
public class FlushedQuotes extends Quotes {

    @Once
    public String byKey(String sku) {
        return run();
    }

    @OnceFlush(method = "byKey", key = "#sku")
    public void flushKey(String sku) {}

    @Once(varyBy = "locale")
    public String byVariedKey(String sku) {
        return run();
    }

    @OnceFlush(method = "byVariedKey", key = "#sku")
    public void flushVariedKey(String sku) {}

    @Once(tags = "plain:#{#sku}")
    public String byTag(String sku) {
        return run();
    }

    @OnceFlush(tags = "plain:#{#sku}")
    public void flushTag(String sku) {}

    @Once(tags = "varied:#{#sku}", varyBy = "locale")
    public String byVariedTag(String sku) {
        return run();
    }

    @OnceFlush(tags = "varied:#{#sku}")
    public void flushVariedTag(String sku) {}
}

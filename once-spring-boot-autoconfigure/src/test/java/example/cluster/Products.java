package example.cluster;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import java.util.List;

/** Results by product, in both scopes, and their writers. Each result is the number of the run that made it. */
class Products {

    @Once(scope = OnceScope.CLUSTER, ttl = "10m", tags = "product:#{#sku}")
    public int price(String sku) {
        return Fleet.body.run();
    }

    @Once(tags = "product:#{#sku}")
    public int stock(String sku) {
        return Fleet.body.run();
    }

    @OnceFlush(method = "price", key = "#sku")
    @OnceFlush(method = "stock", key = "#sku")
    public void flushByKey(String sku) {}

    @OnceFlush(method = "price", key = "#skus")
    public void flushPrices(List<String> skus) {}

    @OnceFlush(tags = "product:#{#sku}")
    public void flushByTag(String sku) {}
}

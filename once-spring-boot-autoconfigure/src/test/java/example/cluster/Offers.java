package example.cluster;

import dev.once.Once;
import dev.once.OnceScope;
import java.util.List;

/** Results that are made from those of {@link Products}, and declare no flush of their own. */
class Offers {

    static final List<Class<?>> BEANS = List.of(Products.class, Offers.class);

    private final Products products;

    record Offer(int price, int stock, int run) {}

    Offers(Products products) {
        this.products = products;
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m")
    public Offer shared(String sku) {
        return new Offer(products.price(sku), products.stock(sku), Fleet.body.run());
    }

    @Once(ttl = "10m")
    public Offer local(String sku) {
        return new Offer(products.price(sku), products.stock(sku), Fleet.body.run());
    }
}

package example.cluster;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import dev.once.function.Memo;
import java.util.concurrent.CompletableFuture;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The bean that the nodes share. Each result shows the number of the run that made it. */
class Quotes {

    record Quote(String sku, int run) {}

    @Once(tags = "prices")
    public int local(String sku) {
        return Fleet.body.run();
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m", tags = "prices", unless = "#sku == 'skip'")
    public Quote shared(Object sku) {
        return new Quote(sku.toString(), Fleet.body.run());
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m", varyBy = "tenant")
    public int perTenant() {
        return Fleet.body.run();
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m")
    public CompletableFuture<Integer> future() {
        return CompletableFuture.completedFuture(Fleet.body.run());
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m", varyBy = "principal")
    public Mono<Quote> mono() {
        return Mono.fromSupplier(() -> new Quote("mono", Fleet.body.run()));
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m")
    public Mono<Integer> numbered(int key) {
        return Mono.fromSupplier(Fleet.body::run);
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m")
    public Flux<Quote> flux() {
        return Flux.just(new Quote("flux", Fleet.body.run()), new Quote("end", 0));
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m")
    public int price(String sku) {
        return Fleet.body.run();
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m", key = "#quote.sku")
    public int price(Quote quote) {
        return Fleet.body.run();
    }

    @OnceFlush(method = "price", key = "#sku")
    public void reprice(String sku) {}

    public Object function() {
        return Memo.once(this, Object::new);
    }

    @OnceFlush(method = "shared", key = "#sku")
    @OnceFlush(method = "local", key = "#sku")
    public void write(String sku) {}
}

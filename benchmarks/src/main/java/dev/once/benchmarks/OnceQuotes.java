package dev.once.benchmarks;

import dev.once.Once;
import dev.once.OnceFlush;
import java.util.concurrent.CompletableFuture;
import reactor.core.publisher.Mono;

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

    @Override
    @Once
    public String many(String sku) {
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

    @Once(ttl = "1h")
    @Override
    public String timed(String sku) {
        return run();
    }

    @Once(ttl = "1h")
    @Override
    public String timedOrder(Order order) {
        return run();
    }

    @Once(varyBy = "principal")
    @Override
    public String personal(String sku) {
        return run();
    }

    @Once
    @Override
    public String greeting(String sku) {
        return run() + getUser();
    }

    @Once
    @Override
    public CompletableFuture<String> future(String sku) {
        return CompletableFuture.completedFuture(run());
    }

    @Once
    @Override
    public Mono<String> mono(String sku) {
        return Mono.just(run());
    }

    @Once(varyBy = "principal")
    @Override
    public String edited(String sku) {
        return run();
    }

    @OnceFlush(method = "edited", key = "#sku")
    @Override
    public void edit(String sku) {}

    @Once
    @Override
    public String numbered(Long id) {
        return run();
    }

    @Once
    @Override
    public String part(String sku) {
        return run();
    }

    @OnceFlush(method = "part", key = "#sku")
    @Override
    public void editPart(String sku) {}
}

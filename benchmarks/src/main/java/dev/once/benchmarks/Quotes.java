package dev.once.benchmarks;

import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.springframework.security.core.context.SecurityContextHolder;
import reactor.core.publisher.Mono;

/** The work that every contender wraps. A body only counts its run, so a figure is the cost of the wrapping. */
public class Quotes {
    private static final String QUOTE = "quote";
    private long runs;

    public String none() {
        return run();
    }

    public String one(String sku) {
        return run();
    }

    public String many(String sku) {
        return run();
    }

    public String three(String sku, int quantity, String currency) {
        return run();
    }

    public String keyed(Order order) {
        return run();
    }

    public String timed(String sku) {
        return run();
    }

    public String timedOrder(Order order) {
        return run();
    }

    public String personal(String sku) {
        return run();
    }

    public String greeting(String sku) {
        return run() + getUser();
    }

    public CompletableFuture<String> future(String sku) {
        return CompletableFuture.completedFuture(run());
    }

    public Mono<String> mono(String sku) {
        return Mono.just(run());
    }

    public String edited(String sku) {
        return run();
    }

    public void edit(String sku) {}

    public String numbered(Long id) {
        return run();
    }

    public String numberedInSync(Long id) {
        return run();
    }

    public String part(String sku) {
        return run();
    }

    public void editPart(String sku) {}

    public String getUser() {
        return Objects.requireNonNull(SecurityContextHolder.getContext().getAuthentication())
                .getName();
    }

    public long runs() {
        return runs;
    }

    final String run() {
        runs++;
        return QUOTE;
    }
}

package example.full;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import java.util.UUID;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.stereotype.Service;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Each run gives a new value. */
@Service
public class Quotes {

    /** An argument for key expressions. */
    public record Order(String sku, int quantity) {}

    @Once(tags = "prices")
    public UUID quote(String sku) {
        return UUID.randomUUID();
    }

    @Once(key = "#order.sku", condition = "#order.quantity > 0", ttl = "1h")
    public UUID forOrder(Order order) {
        return UUID.randomUUID();
    }

    @Once
    public UUID counted(String sku) {
        return UUID.randomUUID();
    }

    @Once(scope = OnceScope.REQUEST)
    public UUID perRequest() {
        return UUID.randomUUID();
    }

    @Once(scope = OnceScope.TRANSACTION)
    public UUID perTransaction() {
        return UUID.randomUUID();
    }

    @Once
    @PreAuthorize("hasRole('BUYER')")
    public UUID guarded() {
        return UUID.randomUUID();
    }

    @Once(varyBy = "principal")
    public UUID personal() {
        return UUID.randomUUID();
    }

    @Once
    public Mono<UUID> mono(String sku) {
        return Mono.fromSupplier(UUID::randomUUID);
    }

    @Once(varyBy = "principal")
    public Mono<UUID> personalMono() {
        return Mono.fromSupplier(UUID::randomUUID);
    }

    @Once
    public Flux<UUID> flux(String sku) {
        return Flux.range(0, 3).map(i -> UUID.randomUUID());
    }

    @OnceFlush(method = "quote", key = "#sku")
    public void reprice(String sku) {}
}

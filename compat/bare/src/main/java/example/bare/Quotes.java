package example.bare;

import dev.once.Once;
import dev.once.OnceFlush;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.springframework.stereotype.Service;

/** Each run gives a new value. */
@Service
public class Quotes {

    @Once
    public UUID quote(String sku) {
        return UUID.randomUUID();
    }

    @Once(key = "#sku", ttl = "1h")
    public CompletableFuture<UUID> later(String sku) {
        return CompletableFuture.supplyAsync(UUID::randomUUID);
    }

    @Once(key = "#sku")
    public UUID from(String sku, Supplier<UUID> source) {
        return source.get();
    }

    @Once(key = "#sku", maxWait = "10s")
    public UUID hasty(String sku, Supplier<UUID> source) {
        return source.get();
    }

    @OnceFlush(method = "quote", key = "#sku")
    public void reprice(String sku) {}
}

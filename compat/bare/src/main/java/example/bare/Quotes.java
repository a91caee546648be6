package example.bare;

import dev.once.Once;
import dev.once.OnceFlush;
import java.util.ArrayList;
import java.util.List;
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

    @Once(copy = true)
    public List<Line> lines(String sku) {
        return new ArrayList<>(List.of(new Line(UUID.randomUUID())));
    }

    /** Can change, and has no empty constructor. */
    public static final class Line {
        final UUID id;
        int quantity;

        Line(UUID id) {
            this.id = id;
        }
    }

    @OnceFlush(method = "quote", key = "#sku")
    public void reprice(String sku) {}
}

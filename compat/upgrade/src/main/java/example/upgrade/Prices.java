package example.upgrade;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Service;

/** Each result names the node and the run that made it. */
@Service
public class Prices {

    private final AtomicInteger runs = new AtomicInteger();
    private final String node;

    public record Price(String sku, String madeBy) {}

    Prices(@Value("${node}") String node) {
        this.node = node;
    }

    @Once(scope = OnceScope.CLUSTER, ttl = "10m", tags = "prices")
    public Price shared(String sku) {
        return new Price(sku, node + runs.incrementAndGet());
    }

    @Once(tags = "prices")
    public Price local(String sku) {
        return new Price(sku, node + runs.incrementAndGet());
    }

    @OnceFlush(method = "shared", key = "#sku")
    @OnceFlush(method = "local", key = "#sku")
    public void write(String sku) {}
}

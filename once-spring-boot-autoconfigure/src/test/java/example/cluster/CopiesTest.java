package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceScope;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.publisher.Flux;

@Tag("redis")
class CopiesTest {

    @RegisterExtension
    final Fleet fleet = new Fleet();

    record Basket(List<Integer> items) {}

    static class Baskets {
        @Once(scope = OnceScope.CLUSTER, ttl = "1h", copy = true)
        public Basket basket() {
            return new Basket(new ArrayList<>(List.of(Fleet.body.run())));
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "1h", copy = true)
        public Flux<Basket> all() {
            return Flux.just(basket());
        }
    }

    private Baskets node() throws IOException {
        Fleet.Node node = fleet.node(List.of(Baskets.class));
        node.awaitSync();
        return node.context().getBean(Baskets.class);
    }

    @Test
    void valueFromRedisIsCopiedForEachCaller() throws IOException {
        for (Baskets node : List.of(node(), node())) {
            for (int i = 0; i < 3; i++) {
                assertThat(node.basket().items().remove(0)).isOne();
                assertThat(node.all().blockLast().items().remove(0)).isEqualTo(2);
            }
        }
    }
}

package dev.once.benchmarks;

import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** One thread's walk over 1,024 keys. */
@State(Scope.Thread)
public class HotKeys {

    static final int COUNT = 1024;

    private final String[] skus =
            IntStream.range(0, COUNT).mapToObj(i -> "SKU-" + i).toArray(String[]::new);
    private final Order[] orders = Stream.of(skus).map(sku -> new Order(sku, 1)).toArray(Order[]::new);
    private int next;

    static void each(Consumer<String> call) {
        Stream.of(new HotKeys().skus).forEach(call);
    }

    String sku() {
        return skus[next++ & (COUNT - 1)];
    }

    Order order() {
        return orders[next++ & (COUNT - 1)];
    }
}

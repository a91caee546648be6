package example.sources;

import dev.once.Once;
import dev.once.OnceFlush;
import example.support.Apps;
import java.util.Map;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;

/** Stores, evicts and flushes a million distinct tags in a JVM of its own, and prints how much the heap grew. */
final class ManyTags {
    private static final int WARM_UP = 100_000;

    static class Prices {
        @Once(tags = "product:#{#id}", maxSize = 1000)
        public int price(int id) {
            return id;
        }

        @OnceFlush(tags = "product:#{#id}")
        @OnceFlush(method = "price", key = "#id")
        public void update(int id) {}
    }

    static class Offers {
        @Autowired
        Prices prices;

        @Once(maxSize = 1000)
        public int offer(int id) {
            return prices.price(id);
        }
    }

    private ManyTags() {}

    public static void main(String[] arguments) {
        try (var context = Apps.start(Map.of(), Prices.class, Offers.class)) {
            long warm = heapAfter(context, 0, WARM_UP);
            System.out.println("grew by " + (heapAfter(context, WARM_UP, WARM_UP + 1_000_000) - warm) + " bytes");
        }
    }

    /** Every other result is flushed, and the rest are evicted. */
    private static long heapAfter(ApplicationContext context, int from, int to) {
        Prices prices = context.getBean(Prices.class);
        Offers offers = context.getBean(Offers.class);
        for (int id = from; id < to; id++) {
            offers.offer(id);
            if (id % 2 == 0) {
                prices.update(id);
            }
        }
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
}

package example.database;

import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class HitRatioTest {
    private static final int ROWS = 10_000;

    @RegisterExtension
    static final Shop SHOP = new Shop(Engine.H2);

    /** Reads and writes both follow Zipf's law, so the rows that are read most are also written most. */
    @Test
    void onePercentOfWritesByKeyLeavesNearlyAllHits() {
        SHOP.write("insert into sale select x, 0 from system_range(2, " + ROWS + ")");
        double[] weights =
                IntStream.rangeClosed(1, ROWS).mapToDouble(rank -> 1.0 / rank).toArray();
        Arrays.parallelPrefix(weights, Double::sum);
        Random random = new Random(20);
        int firstRun = SHOP.ask(Shop.product(1)).run();
        int reads = 0;
        for (int i = 0; i < 1_000_000; i++) {
            int id = -Arrays.binarySearch(weights, random.nextDouble(weights[ROWS - 1]));
            if (random.nextInt(100) == 0) {
                SHOP.write("update sale set product = ? where id = ?", i, id);
            } else {
                SHOP.ask(query("select product from sale where id = ?", id));
                reads++;
            }
        }
        int misses = SHOP.ask(Shop.product(2)).run() - firstRun - 1;

        assertThat(1 - (double) misses / reads).isBetween(0.97, 0.99);
    }
}

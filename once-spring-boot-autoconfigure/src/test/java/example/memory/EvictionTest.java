package example.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Body;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;

/** A full store keeps the results that are used most, also once it records only a sample of its reads. */
class EvictionTest {
    static class Numbers {
        @Autowired
        Body body;

        @Once(maxSize = 100)
        public int of(int key) {
            return body.run();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1_000})
    void busyResultsOutlastNewOnesAfterSoManyCalmRounds(int calmRounds) {
        Apps.with(Body.class, Numbers.class).run(context -> {
            Numbers numbers = context.getBean(Numbers.class);
            read(numbers, 0, 100, 1);
            read(numbers, 10, 100, calmRounds);
            read(numbers, 0, 10, 2_000);
            IntStream.range(100, 120).forEach(key -> read(numbers, key, key + 1, 10));
            assertThat(context.getBean(OnceCache.class).count()).isEqualTo(100);
            int runs = context.getBean(Body.class).runs();
            read(numbers, 0, 10, 1);
            assertThat(context.getBean(Body.class).runs()).isEqualTo(runs);
        });
    }

    private static void read(Numbers numbers, int from, int to, int rounds) {
        for (int round = 0; round < rounds; round++) {
            IntStream.range(from, to).forEach(numbers::of);
        }
    }
}

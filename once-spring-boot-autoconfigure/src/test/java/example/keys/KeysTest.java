package example.keys;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Body;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.mock.web.MockHttpServletRequest;

@ExtendWith(OutputCaptureExtension.class)
class KeysTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Body.class, Keyed.class, Cart.class);
    private final Keyed keyed = context.getBean(Keyed.class);
    private final OnceCache cache = context.getBean(OnceCache.class);

    static class Keyed {

        @Autowired
        Body body;

        @Once
        public int one(Object value) {
            return body.run();
        }

        @Once
        public int two(Object first, Object second) {
            return body.run();
        }

        @Once
        public int drain(List<String> values) {
            values.clear();
            return body.run();
        }

        @Once(maxSize = 5)
        public int small(Object value) {
            return body.run();
        }
    }

    @Scope(value = "prototype", proxyMode = ScopedProxyMode.TARGET_CLASS)
    static class Cart {}

    static final class Mutable {

        int value;

        @Override
        public boolean equals(Object other) {
            return other instanceof Mutable mutable && mutable.value == value;
        }

        @Override
        public int hashCode() {
            return value;
        }
    }

    /** A list that is more than its elements. */
    static final class Page extends ArrayList<String> {

        final int number;

        Page(int number) {
            this.number = number;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Page page && page.number == number && super.equals(other);
        }

        @Override
        public int hashCode() {
            return super.hashCode();
        }
    }

    record Wrapper(Object content) {}

    @AfterEach
    void close() {
        context.close();
    }

    @Test
    void valuesThatPrintOrHashAlikeStayApart() {
        List<Object> values = Arrays.asList(
                null,
                "null",
                1,
                1L,
                "1",
                '1',
                1.0,
                1f,
                new BigDecimal("1"),
                new BigDecimal("1.0"),
                0.0,
                -0.0,
                "Aa",
                "BB",
                List.of(),
                Set.of(),
                Map.of(),
                Optional.empty(),
                new Object[0],
                new String[0],
                new int[0],
                new long[0],
                List.of(1, 2),
                List.of(2, 1),
                List.of(List.of(1), 2),
                Map.of(1, 2),
                Map.of(2, 1),
                Set.of(List.of(1, 2)),
                new Date(5),
                new Timestamp(5),
                new Page(1),
                new Page(2));

        List<Integer> first = values.stream().map(keyed::one).toList();

        assertThat(first).doesNotHaveDuplicates();
        assertThat(values.stream().map(keyed::one)).isEqualTo(first);
    }

    @Test
    void argumentsAreNotRunTogether() {
        assertThat(List.of(
                        keyed.two("a,b", "c"),
                        keyed.two("a", "b,c"),
                        keyed.two(null, "a"),
                        keyed.two("a", null),
                        keyed.two("a,b", "c")))
                .containsExactly(1, 2, 3, 4, 1);
    }

    @Test
    void containersCompareByContent() {
        Supplier<Object> nested =
                () -> Map.of("k", List.of(Optional.of(new int[] {1}), new String[][] {{"x"}}, new Date(7)));

        assertThat(keyed.one(nested.get())).isEqualTo(keyed.one(nested.get()));
        assertThat(keyed.one(new LinkedList<>(List.of(1, 2)))).isEqualTo(keyed.one(List.of(1, 2)));
        assertThat(keyed.one(new TreeSet<>(Set.of(1, 2, 3)).descendingSet())).isEqualTo(keyed.one(Set.of(1, 2, 3)));
    }

    @Test
    void containersAreSnapshottedAtEveryLevel() {
        int[] array = {1};
        Date date = new Date(7);
        Set<Object> set = new HashSet<>(Set.of("s"));
        Map<String, Object> map = new HashMap<>(Map.of("k", Optional.of(List.of(array, date, set))));
        List<Runnable> changes =
                List.of(() -> array[0] = 2, () -> date.setTime(8), () -> set.add("t"), () -> map.put("l", 1));

        assertThat(keyed.one(map)).isEqualTo(1);
        assertThat(changes.stream().map(change -> {
                    change.run();
                    return keyed.one(map);
                }))
                .containsExactly(2, 3, 4, 5);
        assertThat(keyed.one(Map.of("k", Optional.of(List.of(new int[] {1}, new Date(7), Set.of("s"))))))
                .isEqualTo(1);
    }

    @Test
    void snapshotIsTakenBeforeTheRun() {
        assertThat(keyed.drain(new ArrayList<>(List.of("a")))).isEqualTo(1);
        assertThat(keyed.drain(new ArrayList<>())).isEqualTo(2);
        assertThat(keyed.drain(new ArrayList<>(List.of("a")))).isEqualTo(1);
    }

    @Test
    void changedArgumentCostsAMissAndCannotBreakTheBound() {
        Mutable argument = new Mutable();
        for (int i = 1; i <= 200; i++) {
            argument.value = i;
            assertThat(keyed.small(argument)).isEqualTo(i);
        }

        assertThat(cache.count()).isEqualTo(5);
        assertThat(Apps.figures(context, "keyed", "small").evicted.sum()).isEqualTo(195);
    }

    @Test
    void classWithoutEqualsComparesByIdentityAndWarnsOnce(CapturedOutput output) {
        Object argument = new StringBuilder("s3cret");

        assertThat(List.of(keyed.one(argument), keyed.one(argument), keyed.one(new StringBuilder("s3cret"))))
                .containsExactly(1, 1, 2);
        assertThat(output.getAll())
                .containsOnlyOnce("compares its java.lang.StringBuilder by identity")
                .doesNotContain("s3cret");
    }

    @Test
    void scopedProxyAndServletRequestAreNotMemoizedWhereverTheyAre(CapturedOutput output) {
        Object cart = context.getBean(Cart.class);
        List<Object> arguments =
                List.of(cart, List.of(cart), new Wrapper(new Wrapper(cart)), new MockHttpServletRequest());

        arguments.forEach(argument -> assertThat(keyed.one(argument)).isNotEqualTo(keyed.one(argument)));
        assertThat(Apps.counts(context, "keyed", "one")).containsExactly(0L, 0L, 0L, 8L);
        assertThat(output.getAll())
                .containsOnlyOnce("MockHttpServletRequest), and one such object stands for every user");
    }

    @Test
    void depthIsLimitedTo32Levels(CapturedOutput output) {
        Object deep = "x";
        for (int i = 0; i < 32; i++) {
            deep = i % 2 == 0 ? List.of(deep) : Map.of("k", deep);
        }
        List<Object> loop = new ArrayList<>();
        loop.add(loop);

        assertThat(keyed.one(deep)).isEqualTo(keyed.one(deep));
        assertThat(keyed.one(List.of(deep))).isNotEqualTo(keyed.one(List.of(deep)));
        assertThat(keyed.one(loop)).isNotEqualTo(keyed.one(loop));
        assertThat(output.getAll()).containsOnlyOnce("deeper than 32 levels");
    }

    @Test
    void sizeIsLimitedTo100000Elements(CapturedOutput output) {
        List<Integer> most = Collections.nCopies(100_000, 1);

        assertThat(keyed.one(most)).isEqualTo(keyed.one(most));
        assertThat(keyed.one(List.of(most))).isNotEqualTo(keyed.one(List.of(most)));
        assertThat(keyed.one(new byte[100_001])).isNotEqualTo(keyed.one(new byte[100_001]));
        assertThat(output.getAll()).containsOnlyOnce("more than 100,000 elements");
    }

    @Test
    void argumentWhoseHashNeverEndsIsNotMemoized() {
        List<Object> list = new ArrayList<>();
        Wrapper loop = new Wrapper(list);
        list.add(loop);

        assertThat(List.of(keyed.one(loop), keyed.one(loop))).containsExactly(1, 2);
    }

    @Test
    void recordThatWrapsAnArrayWarnsToo(CapturedOutput output) {
        keyed.one(new Wrapper(new byte[1]));

        assertThat(output.getAll()).contains("compares its byte[] by identity");
    }
}

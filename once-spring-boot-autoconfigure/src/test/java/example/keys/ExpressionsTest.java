package example.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceException;
import example.support.Apps;
import example.support.Body;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;

class ExpressionsTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Body.class, Orders.class);
    private final Orders orders = context.getBean(Orders.class);
    private final Body body = context.getBean(Body.class);

    public record Order(long id, String note) {}

    public record Refund(String id) {}

    interface Named {
        @Once(key = "#first")
        int renamed(String first, String second);
    }

    public static class Orders implements Named {

        @Autowired
        Body body;

        @Once(key = "#order.id", condition = "#order != null")
        public int byId(Object order) {
            return body.run();
        }

        @Once(key = "#p0 + #a1")
        public Object sum(Object left, Object right) {
            return left + "+" + right;
        }

        @Once(key = "{#root.methodName, #root.args[0], #map[k], #list.?[length() > 1]}")
        public int rich(String first, Map<String, String> map, List<String> list) {
            return body.run();
        }

        @Once(unless = "#result.isEmpty()")
        public String text(String value) {
            body.run();
            return value;
        }

        @Once(key = "T(java.lang.Integer).parseInt(#text)")
        public int parsed(String text) {
            return body.run();
        }

        public Map<Long, String> getRegions() {
            return Map.of(1L, "north", 2L, "south");
        }

        @Once(key = "#root.target.regions[#shop]")
        public String region(int shop) {
            return getRegions().get((long) shop);
        }

        @Once(key = "#request['qty'] * 100")
        public Object quantity(Map<String, Object> request) {
            return request.get("qty");
        }

        @Once(key = "T(String).format('%s:%s', methodName, #id)")
        public int formatted(int id) {
            return body.run();
        }

        @Once(key = "#names[args.length - 1].concat(method.name)")
        public int indexed(List<String> names) {
            return body.run();
        }

        @Once(condition = "#flag")
        public int flagged(Object flag) {
            return body.run();
        }

        @Override
        public int renamed(String second, String first) {
            return body.run();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    @Test
    void keyReplacesTheArgumentsAndAFalseConditionIsABypass() {
        assertThat(List.of(
                        orders.byId(new Order(1, "a")),
                        orders.byId(new Order(1, "b")),
                        orders.byId(null),
                        orders.byId(null)))
                .containsExactly(1, 1, 2, 3);
        assertThat(Apps.counts(context, "orders", "byId")).containsExactly(1L, 1L, 0L, 2L);
    }

    @Test
    void compiledExpressionStaysRightWhenAnArgumentsTypeChanges() {
        for (int round = 0; round < 3; round++) {
            IntStream.range(0, 500)
                    .forEach(any -> assertThat(orders.byId(new Order(1, ""))).isEqualTo(1));
            IntStream.range(0, 500)
                    .forEach(any -> assertThat(orders.byId(new Refund("1"))).isEqualTo(2));
            IntStream.range(0, 500).forEach(any -> assertThat(orders.sum(1, 2)).isEqualTo("1+2"));
            assertThat(List.of(orders.sum(1.5, 2), orders.sum("1", 2), orders.sum(4_294_967_297L, 2)))
                    .containsExactly("1.5+2", "1+2", "4294967297+2");
        }
    }

    @Test
    void busyExpressionStillConvertsAMapsKey() {
        IntStream.range(0, 500).forEach(any -> orders.region(1));

        assertThat(List.of(orders.region(1), orders.region(2))).containsExactly("north", "south");
    }

    @Test
    void busyExpressionKeepsAFraction() {
        IntStream.range(0, 500).forEach(any -> orders.quantity(Map.of("qty", 2)));

        assertThat(orders.quantity(Map.of("qty", 2.5))).isEqualTo(2.5);
    }

    @Test
    void bareNameInAnArgumentOrIndexIsReadFromTheRoot() {
        assertThat(List.of(orders.formatted(1), orders.formatted(1), orders.formatted(2)))
                .containsExactly(1, 1, 2);
        assertThat(List.of(orders.indexed(List.of("a", "b")), orders.indexed(List.of("a"))))
                .containsOnly(3);
    }

    @Test
    void rootMapsListsAndSelectionsWork() {
        assertThat(List.of(
                        orders.rich("a", Map.of("k", "v"), List.of("x", "yy")),
                        orders.rich("a", Map.of("k", "v", "l", "w"), List.of("yy")),
                        orders.rich("a", Map.of("k", "w"), List.of("yy"))))
                .containsExactly(1, 1, 2);
    }

    @Test
    void parametersGoByTheAnnotatedMethodsNames() {
        assertThat(List.of(orders.renamed("a", "b"), orders.renamed("a", "c"), orders.renamed("d", "b")))
                .containsExactly(1, 1, 2);
    }

    @Test
    void unlessKeepsAResultFromBeingStored() {
        Stream.of("", "", "a", "a").forEach(orders::text);

        assertThat(body.runs()).isEqualTo(3);
    }

    @Test
    void failingExpressionNamesItselfAndShowsNoArgument() {
        OnceException failure = catchThrowableOfType(OnceException.class, () -> orders.parsed("s3cret"));

        assertThat(failure)
                .hasMessageContainingAll("orders.parsed", "parseInt", "NumberFormatException")
                .hasNoCause()
                .hasMessageNotContaining("s3cret");
        assertThatThrownBy(() -> orders.text(null))
                .isInstanceOf(OnceException.class)
                .hasMessageContainingAll("unless", "?.");
        assertThatThrownBy(() -> orders.flagged("s3cret"))
                .hasMessageContaining("got a java.lang.String from condition");
    }

    @Test
    void forgetCallEvaluatesTheKey() {
        orders.byId(new Order(1, "a"));
        OnceCache cache = context.getBean(OnceCache.class);

        assertThat(cache.forgetCall(orders, "byId", new Object[] {null})).isZero();
        assertThat(cache.forgetCall(orders, "byId", new Order(1, "b"))).isOne();
    }
}

package dev.once.integration.redis.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.core.key.Keys;
import dev.once.core.support.Warnings;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;

/** Two calls share an entry exactly when their arguments are equal, on one node and in the cluster's encoding. */
@Tag("model")
class KeyEqualityTest {

    private final Warnings method = new Warnings("bean.method");

    /** Describes a value. Descriptions are equal exactly when the rules say that their values are. */
    record Model(String kind, Object content) {}

    record Point(int x, String label) {}

    @Provide
    Arbitrary<Model> models() {
        Arbitrary<Model> scalars = Arbitraries.<Object>of(
                        0,
                        0L,
                        1,
                        "0",
                        "",
                        "Aa",
                        "BB",
                        "(1:",
                        '0',
                        0.0,
                        -0.0,
                        Double.NaN,
                        true,
                        "\ud800",
                        "\ud801",
                        new BigDecimal("0"),
                        new BigDecimal("0.0"),
                        LocalDate.EPOCH,
                        Thread.State.NEW,
                        "NEW",
                        new Point(0, "0"),
                        new Point(0, null))
                .injectNull(0.05)
                .map(value -> new Model("scalar", value));
        return Arbitraries.recursive(
                () -> scalars,
                inner -> Arbitraries.oneOf(
                        scalars,
                        Combinators.combine(
                                        Arbitraries.of("list", "array"),
                                        inner.list().ofMaxSize(2))
                                .as(Model::new),
                        inner.list().ofMaxSize(2).map(items -> new Model("set", new HashSet<>(items))),
                        Combinators.combine(inner, inner).as((key, value) -> new Model("map", Map.of(key, value))),
                        Arbitraries.integers()
                                .between(0, 1)
                                .list()
                                .ofMaxSize(2)
                                .map(items -> new Model("ints", items))),
                0,
                3);
    }

    /** Builds a new value, of one of several classes and orders. */
    @SuppressWarnings("unchecked")
    private static Object build(Model model, Random random) {
        if (model.kind().equals("scalar")) {
            return model.content();
        }
        if (model.content() instanceof Map<?, ?> entries) {
            Map<Object, Object> map = random.nextBoolean() ? new HashMap<>() : new LinkedHashMap<>();
            entries.forEach((key, value) -> map.put(build((Model) key, random), build((Model) value, random)));
            return map;
        }
        if (model.kind().equals("ints")) {
            return ((List<Integer>) model.content())
                    .stream().mapToInt(Integer::intValue).toArray();
        }
        List<Object> items = new ArrayList<>();
        ((Collection<Model>) model.content()).forEach(item -> items.add(build(item, random)));
        if (model.kind().equals("set")) {
            Collections.shuffle(items, random);
            return new LinkedHashSet<>(items);
        }
        return model.kind().equals("array") ? items.toArray() : random.nextBoolean() ? items : new LinkedList<>(items);
    }

    @Property(seed = "1", tries = 300)
    void keysAreEqualExactlyWhenTheirArgumentsAre(@ForAll("batches") List<List<Model>> calls, @ForAll Random random) {
        for (List<Model> left : calls) {
            Object[] stored = left.stream().map(model -> build(model, random)).toArray();
            Set<Object> store = new HashSet<>(Keys.frozen(stored, method));
            String encoded = KeyEncoding.digest(List.of(KeyEncoding.encode(Keys.values(Keys.of(stored, method)))));
            for (List<Model> right : calls) {
                Object[] asked =
                        right.stream().map(model -> build(model, random)).toArray();
                Object probe = Keys.of(asked, method);
                boolean equal = left.equals(right);

                assertThat(store.contains(probe)).as("%s and %s", left, right).isEqualTo(equal);
                assertThat(store.containsAll(Keys.frozen(asked, method))).isEqualTo(equal);
                assertThat(encoded.equals(KeyEncoding.digest(List.of(KeyEncoding.encode(Keys.values(probe))))))
                        .isEqualTo(equal);
            }
        }
    }

    @Provide
    Arbitrary<List<List<Model>>> batches() {
        return models().list().ofMaxSize(2).list().ofMinSize(5).ofMaxSize(12);
    }
}

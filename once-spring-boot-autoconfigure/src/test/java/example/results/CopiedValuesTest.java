package example.results;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import java.lang.ref.WeakReference;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.http.ResponseEntity;
import org.springframework.util.LinkedCaseInsensitiveMap;
import org.springframework.util.LinkedMultiValueMap;

/** Which values have a faithful copy, and what becomes of the others. */
@ExtendWith(OutputCaptureExtension.class)
class CopiedValuesTest {

    static class Source {
        @Once(key = "#name", copy = true)
        public Object get(String name, Supplier<?> body) {
            return body.get();
        }
    }

    /** Not serializable, with no empty constructor and no equals. */
    static class Item {
        String name;
        transient int seen = 7;

        Item(String name) {
            this.name = name;
        }

        class Label {
            Item item() {
                return Item.this;
            }
        }
    }

    record Order(int id, List<Item> items) {
        Order {
            items = List.copyOf(items);
        }
    }

    record Cents(int amount, List<String> notes) {
        Cents {
            amount *= 100;
        }
    }

    record Money(long cents, String currency) {}

    static class Cart extends ArrayList<Item> {
        Item gift;
    }

    /** As the map inside Gson's {@code JsonObject} is. */
    static class WrittenAsAnother extends HashMap<String, String> {
        private Object writeReplace() {
            return new TreeMap<>(this);
        }
    }

    static class Node {
        Collection<Node> children;
        Node parent;
        String slug;

        @Override
        public boolean equals(Object other) {
            return this == other;
        }

        @Override
        public int hashCode() {
            return parent == null ? 0 : Objects.hashCode(parent.slug);
        }
    }

    private static ConfigurableApplicationContext context;

    @BeforeAll
    static void start() {
        context = Apps.start(Map.of(), Source.class);
    }

    @AfterAll
    static void stop() {
        context.close();
    }

    /** A hit, after the first caller has had its own. */
    @SuppressWarnings("unchecked")
    private static <T> T hit(T value) {
        String name = UUID.randomUUID().toString();
        context.getBean(Source.class).get(name, () -> value);
        return (T) context.getBean(Source.class).get(name, () -> {
            throw new AssertionError("not stored");
        });
    }

    private static <T> Arguments shape(String name, Function<Item, T> wrap, Function<T, Item> unwrap) {
        return Arguments.of(Named.of(name, wrap), unwrap);
    }

    private static <C extends Collection<Item>> Arguments collection(String name, Function<List<Item>, C> wrap) {
        return shape(
                name,
                item -> wrap.apply(new ArrayList<>(List.of(item))),
                all -> all.iterator().next());
    }

    private static <M extends Map<String, Item>> Arguments map(String name, Function<Map<String, Item>, M> wrap) {
        return shape(name, item -> wrap.apply(new HashMap<>(Map.of("a", item))), all -> all.get("a"));
    }

    static Stream<Arguments> shapes() {
        return Stream.of(
                shape("object", item -> item, item -> item),
                shape("inner class", item -> item.new Label(), Item.Label::item),
                shape(
                        "record",
                        item -> new Order(1, List.of(item)),
                        order -> order.items().get(0)),
                shape("array", item -> new Item[] {item}, items -> items[0]),
                shape("optional", Optional::of, Optional::get),
                shape("entry", item -> new AbstractMap.SimpleEntry<>("a", item), Map.Entry::getValue),
                shape("reference", AtomicReference::new, AtomicReference::get),
                shape(
                        "enum map",
                        item -> new EnumMap<>(Map.of(DayOfWeek.MONDAY, item)),
                        all -> all.get(DayOfWeek.MONDAY)),
                shape("response", item -> ResponseEntity.ok().eTag("1").body(item), ResponseEntity::getBody),
                shape(
                        "page",
                        item -> new PageImpl<>(List.of(item), PageRequest.of(0, 5, Sort.by("name")), 1),
                        page -> page.getContent().get(0)),
                shape(
                        "multi-value map",
                        item -> new LinkedMultiValueMap<>(Map.of("a", List.of(item))),
                        all -> all.getFirst("a")),
                shape(
                        "list with a field",
                        item -> {
                            Cart cart = new Cart();
                            cart.gift = item;
                            return cart;
                        },
                        cart -> cart.gift),
                shape(
                        "row",
                        item -> {
                            Map<String, Item> row = new LinkedCaseInsensitiveMap<>();
                            row.put("Name", item);
                            assertThat(row.entrySet()).hasSize(1);
                            return row;
                        },
                        row -> row.get("NAME")),
                collection("ArrayList", ArrayList::new),
                collection("LinkedList", LinkedList::new),
                collection("ArrayDeque", ArrayDeque::new),
                collection("HashSet", HashSet::new),
                collection("Set.of", Set::copyOf),
                collection("Stream.toList", items -> items.stream().toList()),
                collection("Arrays.asList", items -> Arrays.asList(items.get(0))),
                collection("singleton", items -> Collections.singleton(items.get(0))),
                collection("unmodifiable", Collections::unmodifiableList),
                collection("synchronized", Collections::synchronizedList),
                collection("copy on write", CopyOnWriteArrayList::new),
                collection("sorted", items -> {
                    Set<Item> set = new TreeSet<>(Comparator.comparing(item -> item.name));
                    set.addAll(items);
                    return set;
                }),
                collection("priority queue", items -> {
                    Queue<Item> queue = new PriorityQueue<>(Comparator.comparing(item -> item.name));
                    queue.addAll(items);
                    return queue;
                }),
                map("LinkedHashMap", LinkedHashMap::new),
                map("TreeMap", TreeMap::new),
                map("ConcurrentHashMap", ConcurrentHashMap::new),
                map("Map.of", Map::copyOf),
                map("unmodifiable map", Collections::unmodifiableMap));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("shapes")
    void copyHasTheSameClassAndPartsOfItsOwn(Function<Item, Object> wrap, Function<Object, Item> unwrap) {
        Item item = new Item("pen");
        Object value = wrap.apply(item);
        Object copy = hit(value);

        assertThat(copy).isNotSameAs(value);
        assertThat(copy.getClass()).isEqualTo(value.getClass());
        assertThat(unwrap.apply(copy))
                .isNotSameAs(item)
                .usingRecursiveComparison()
                .isEqualTo(item);
    }

    static Stream<Object> mutableJdkValues() {
        return Stream.of(
                new Date(5),
                Timestamp.valueOf("2020-01-02 03:04:05.123456789"),
                new GregorianCalendar(2020, Calendar.MAY, 1),
                EnumSet.of(DayOfWeek.MONDAY),
                new byte[] {1},
                Stream.of(new Date(5), null).toList(),
                new HashMap<>(Map.of(LocalDate.EPOCH, Set.of(LocalDate.MAX, Locale.UK))));
    }

    @ParameterizedTest
    @MethodSource("mutableJdkValues")
    void copyEqualsItsOriginal(Object value) {
        assertThat(hit(value)).isEqualTo(value).isNotSameAs(value);
    }

    static Stream<Arguments> views() {
        return Stream.of(
                collection("subList", items -> items.subList(0, 1)),
                collection("values", items -> new HashMap<>(Map.of("a", items.get(0))).values()),
                collection("keySet", items -> new HashMap<>(Map.of(items.get(0), "a")).keySet()),
                shape("Map.entry", item -> Map.entry("a", item), Map.Entry::getValue),
                shape(
                        "list of entries",
                        item -> List.copyOf(new TreeMap<>(Map.of("a", item)).entrySet()),
                        entries -> entries.get(0).getValue()),
                shape(
                        "partition",
                        item -> Stream.of(item).collect(Collectors.partitioningBy(any -> true)),
                        parts -> parts.get(true).get(0)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("views")
    void resultThatIsAViewIsCopiedByItsElements(Function<Item, Object> wrap, Function<Object, Item> unwrap) {
        Item item = new Item("pen");

        assertThat(unwrap.apply(hit(wrap.apply(item))))
                .isNotSameAs(item)
                .usingRecursiveComparison()
                .isEqualTo(item);
    }

    @Test
    void keysOfASortedMapKeepTheirComparator() {
        Map<String, Integer> names = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        names.put("Ann", 1);

        assertThat(hit(names.keySet()).contains("ANN")).isTrue();
    }

    @Test
    void immutableValueIsNotCopied() {
        Money money = new Money(1, "EUR");
        assertThat(hit(money)).isSameAs(money);
    }

    @Test
    void mapKeepsItsOrderByAccess() {
        Map<String, Integer> recent = new LinkedHashMap<>(4, 1, true);
        recent.put("a", 1);
        recent.put("b", 2);
        Map<String, Integer> copy = hit(recent);

        assertThat(copy.get("a")).isOne();
        assertThat(copy.keySet()).containsExactly("b", "a");
    }

    @Test
    void viewStillShowsItsList() {
        List<String> names = new ArrayList<>();
        List<List<String>> copy = hit(List.of(names, Collections.unmodifiableList(names)));
        copy.get(0).add("ann");

        assertThat(copy.get(1)).containsExactly("ann");
        assertThat(names).isEmpty();
    }

    private static Node family(Function<List<Node>, Collection<Node>> children) {
        Node parent = new Node();
        parent.slug = "secret";
        Node child = new Node();
        child.parent = parent;
        parent.children = children.apply(List.of(child));
        return parent;
    }

    @Test
    void cycleIsKept() {
        Collection<Node> children = hit(family(Collections::unmodifiableCollection).children);
        assertThat(children.iterator().next().parent.children).isSameAs(children);
    }

    static Stream<Arguments> uncopyable() {
        Item item = new Item("secret");
        Node chain = new Node();
        for (int i = 0; i < 1_000; i++) {
            Node next = new Node();
            next.parent = chain;
            chain = next;
        }
        return Stream.of(
                Arguments.of(List.of(Thread.currentThread()), "java.lang.Thread is a resource"),
                Arguments.of(List.of(new ProxyFactory(item).getProxy()), "a stream or a proxy"),
                Arguments.of(new WeakReference<>(item), "WeakReference has closed fields"),
                Arguments.of((Supplier<Item>) () -> item, "is a lambda"),
                Arguments.of(new Cents(1, new ArrayList<>()), "changes its component amount"),
                Arguments.of(family(HashSet::new), "would not find its own elements"),
                Arguments.of(new WrittenAsAnother(), "is serialized as another class"),
                Arguments.of(List.of(new HashMap<>().values()), "Values has closed fields"),
                Arguments.of(chain, "more than 200 objects deep"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("uncopyable")
    void resultWithNoFaithfulCopyIsNotStored(Object value, String reason, CapturedOutput output) {
        Apps.with(Source.class).run(own -> {
            for (int i = 0; i < 2; i++) {
                assertThat(own.getBean(Source.class).get("a", () -> value)).isSameAs(value);
            }

            assertThat(Apps.counts(own, "source", "get")).containsExactly(0L, 2L, 0L, 0L);
            assertThat(output.getAll())
                    .containsOnlyOnce("source.get returned a result that cannot be copied")
                    .contains(reason)
                    .doesNotContain("secret");
        });
    }
}

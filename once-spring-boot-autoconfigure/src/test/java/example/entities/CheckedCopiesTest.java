package example.entities;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Range;
import dev.once.Once;
import example.support.Apps;
import example.support.Jpa;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.support.rowset.SqlRowSet;

/** A copy is the same as its original to a caller, or the result is not cached. */
@ExtendWith(OutputCaptureExtension.class)
class CheckedCopiesTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Source.class);
    private final Source source = context.getBean(Source.class);

    static class Source {
        @Once(key = "1", copy = true)
        public <T> T copied(Supplier<T> body) {
            return body.get();
        }

        @Once(key = "1")
        public <T> T shared(Supplier<T> body) {
            return body.get();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    /** What the first caller gets, and then a hit. */
    private <T> List<T> answers(T value) {
        return List.of(source.copied(() -> value), source.copied(null));
    }

    private static JsonNode amount() {
        return JsonNodeFactory.instance.objectNode().put("total", new BigDecimal("1234567890123456.10"));
    }

    @Test
    void numberInAJacksonTreeKeepsEveryDigit() {
        assertThat(answers(Map.of("invoice", amount())))
                .allSatisfy(copy -> assertThat(copy.get("invoice")).isEqualTo(amount()));
    }

    @Test
    void copyThatDiffersIsNotCached(CapturedOutput output) {
        // This one is copied by serialization, which reads the tree back from its text.
        Map<String, JsonNode> value = Collections.singletonMap("invoice", amount());
        assertThat(source.copied(() -> value)).isSameAs(value);
        assertThat(source.<Object>copied(() -> "ran again")).isEqualTo("ran again");
        assertThat(output.getAll())
                .containsOnlyOnce("differs from its copy in []._children[]")
                .doesNotContain("1234567", "invoice");
    }

    @Test
    void rangeStaysUnbounded() {
        assertThat(answers(Range.atLeast(3))).allMatch(range -> !range.hasUpperBound());
    }

    @Test
    void unboundedEndStaysSoBesideAnEndThatIsCopied() {
        Range<Date> range = Range.atLeast(new Date(5));
        assertThat(answers(range))
                .allMatch(copy -> !copy.hasUpperBound() && copy.lowerEndpoint() != range.lowerEndpoint());
    }

    @Test
    void whatCannotChangeIsShared() {
        Object value = Map.of(
                "ranges",
                List.of(
                        Optional.of(Range.closed(1, 2)),
                        Set.of("a", "b", "c"),
                        Stream.of("a", null).toList()));
        assertThat(answers(value)).allMatch(copy -> copy == value);
    }

    @Test
    void guavaCollectionGetsElementsOfItsOwn() {
        Map<String, List<Date>> value =
                ImmutableMap.of("a", ImmutableList.of(new Date(1), new Date(2)), "b", ImmutableList.of());
        answers(value).forEach(copy -> copy.get("a").get(0).setTime(9));
        assertThat(source.<Object>copied(null)).isEqualTo(value).isNotSameAs(value);
    }

    static class Shelf {
        final Map<String, List<String>> books;
        final Map<String, List<String>> view;

        Shelf(Map<String, List<String>> books) {
            books.put("a", new ArrayList<>());
            this.books = books;
            this.view = Collections.unmodifiableMap(books);
        }
    }

    static Stream<Map<String, List<String>>> maps() {
        return Stream.of(
                new HashMap<>(), new TreeMap<>(), new ConcurrentHashMap<>(), new LinkedHashMap<>(), new Hashtable<>());
    }

    @ParameterizedTest
    @MethodSource("maps")
    void viewStillShowsItsMap(Map<String, List<String>> books) {
        assertThat(answers(new Shelf(books))).allSatisfy(copy -> {
            copy.books.put("b", List.of());
            assertThat(copy.view).containsKey("b");
        });
    }

    record Defensive(List<Date> dates) {
        Defensive {
            dates = new ArrayList<>(dates);
        }
    }

    @Test
    void copyThatWouldSplitOneObjectInTwoIsNotCached() {
        Defensive holder = new Defensive(List.of(new Date(1)));
        List<Object> value = List.of(holder, holder.dates());
        assertThat(source.copied(() -> value)).isSameAs(value);
    }

    static class Node {
        final Set<Node> links = new HashSet<>();
    }

    @Test
    void webOfObjectsThatLookAlikeIsCopied() {
        List<Node> nodes = Stream.generate(Node::new).limit(40).toList();
        nodes.forEach(node -> node.links.addAll(nodes));
        assertThat(answers(nodes)).allSatisfy(copy -> {
            assertThat(copy).doesNotContainAnyElementsOf(nodes);
            assertThat(copy).allMatch(node -> node.links.equals(Set.copyOf(copy)));
        });
    }

    record Download(String name, ByteBuffer bytes) {}

    static Stream<Named<Supplier<Object>>> cursors() {
        Supplier<SqlRowSet> rows = () -> new JdbcTemplate(Jpa.h2()).queryForRowSet("select 1");
        return Stream.of(
                Named.of("ByteBuffer", () -> ByteBuffer.allocate(1)),
                Named.of("CharBuffer", () -> CharBuffer.wrap("a")),
                Named.of("in a record", () -> new Download("a", ByteBuffer.allocate(1))),
                Named.of("SqlRowSet", rows::get));
    }

    @ParameterizedTest
    @MethodSource("cursors")
    void resultThatReadingUsesUpIsNotCached(Supplier<Object> body, CapturedOutput output) {
        assertThat(source.shared(body)).isNotSameAs(source.shared(body));
        assertThat(output.getAll()).containsOnlyOnce("can be read only once");
    }
}

package example.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.Once;
import dev.once.OnceCache;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.web.client.HttpClientErrorException;

/** What a check makes of a cached result and the fresh ones. */
@ExtendWith(OutputCaptureExtension.class)
class ComparisonsTest {

    private static final String SAME = "same";
    private static final String INCONCLUSIVE = "inconclusive";

    private final ConfigurableApplicationContext context = Checks.inTest(Source.class);
    private final Source source = context.getBean(Source.class);

    static class Source {
        @Once(key = "1")
        public Object get(Supplier<?> body) {
            return body.get();
        }
    }

    /** It has no equals. */
    static class Line {
        final String sku;
        final int price;
        Object extra;
        transient int hash;

        Line(String sku, int price) {
            this.sku = sku;
            this.price = price;
        }

        Line with(Object more) {
            extra = more;
            return this;
        }
    }

    record Order(UUID id, Collection<Line> lines) {}

    @AfterEach
    void close() {
        context.close();
    }

    /** The verdict, or the path that differs, when a body that is given 0 for the miss gets 1 for the check. */
    private String verdict(IntFunction<?> body) {
        source.get(() -> body.apply(0));
        source.get(() -> body.apply(1));
        List<Long> verdicts = Checks.verdicts(context, "source", "get");
        assertThat(verdicts).containsExactlyInAnyOrder(1L, 0L, 0L);
        return verdicts.get(1) == 1
                ? Checks.lastPath(context, "source", "get")
                : verdicts.get(0) == 1 ? SAME : INCONCLUSIVE;
    }

    private static Arguments check(String name, IntFunction<?> body, String expected) {
        return Arguments.of(Named.of(name, body), expected);
    }

    private static Line chain(int length) {
        Line line = new Line("end", 0);
        for (int i = 0; i < length; i++) {
            line = new Line("link", i).with(line);
        }
        return line;
    }

    private static Line cycle(int price) {
        Line line = new Line("a", 1);
        return line.with(new Line("b", price).with(line));
    }

    /** Twelve lines, each with a set of all the others. */
    private static Line web(IntFunction<Line> line) {
        List<Line> lines = IntStream.range(0, 12).mapToObj(line).toList();
        lines.forEach(each ->
                each.with(lines.stream().filter(other -> !other.equals(each)).collect(Collectors.toSet())));
        return lines.get(0);
    }

    private static Set<Line> noisyLines(int price) {
        return IntStream.range(0, 10)
                .mapToObj(i -> new Line("sku" + i, i == 7 ? price : i).with(UUID.randomUUID()))
                .collect(Collectors.toSet());
    }

    private static Map<String, Integer> inOrder(List<String> keys) {
        Map<String, Integer> map = new LinkedHashMap<>();
        keys.forEach(key -> map.put(key, key.length()));
        return map;
    }

    private static Line used(int run) {
        Line line = new Line("a", 1);
        line.hash = run;
        return line;
    }

    private static Object response(int run) {
        var response =
                ResponseEntity.ok().contentType(new MediaType("text", "csv")).body("a");
        if (run == 0) {
            response.getHeaders().getContentType().toString();
        }
        return response;
    }

    static Stream<Arguments> results() {
        return Stream.of(
                check("objects without equals", run -> List.of(new Line("a", 1)), SAME),
                check(
                        "a price in a list",
                        run -> new Order(null, List.of(new Line("a", 1), new Line("b", run))),
                        "lines[].price"),
                check(
                        "a list that grew",
                        run -> new Order(null, Collections.nCopies(run + 1, new Line("a", 1))),
                        "lines"),
                check("a list in another order", run -> run == 0 ? List.of(1, 2) : List.of(2, 1), "[]"),
                check("a number", run -> run, "the result"),
                check("null, and then a value", run -> run == 0 ? null : "a", "the result"),
                check("bytes", run -> new Line("a", 1).with(new byte[] {(byte) run}), "extra"),
                check("a map's value", run -> Map.of("secret", new Line("a", run)), "[].price"),
                check("a map's key", run -> Map.of("secret" + run, 1), "[]"),
                check(
                        "a map in another order",
                        run -> inOrder(run == 0 ? List.of("a", "bb") : List.of("bb", "a")),
                        SAME),
                check(
                        "a set of objects without equals",
                        run -> IntStream.range(0, 500)
                                .mapToObj(i -> new Line("a", i))
                                .collect(Collectors.toSet()),
                        SAME),
                check("another class of list", run -> run == 0 ? new ArrayList<>(List.of(1)) : List.of(1), SAME),
                check("a random id", run -> new Order(UUID.randomUUID(), List.of(new Line("a", 1))), SAME),
                check(
                        "a price beside a random id",
                        run -> new Order(UUID.randomUUID(), List.of(new Line("a", run))),
                        "lines[].price"),
                check("random ids in a set", run -> noisyLines(0), SAME),
                check("a price among random ids in a set", ComparisonsTest::noisyLines, "[].price"),
                check("nothing but a random id", run -> UUID.randomUUID(), INCONCLUSIVE));
    }

    static Stream<Arguments> timesAndLimits() {
        return Stream.of(
                check(
                        "the time of the run",
                        run -> new Line("a", 1)
                                .with(run == 0 ? Instant.EPOCH : Instant.now().truncatedTo(ChronoUnit.SECONDS)),
                        SAME),
                check(
                        "the local time of the run",
                        run -> new Line("a", 1)
                                .with(
                                        run == 0
                                                ? LocalDateTime.MIN
                                                : LocalDateTime.now().withNano(0)),
                        SAME),
                check(
                        "that time as text",
                        run -> new Line("a", 1)
                                .with(
                                        run == 0
                                                ? ""
                                                : Instant.now()
                                                        .truncatedTo(ChronoUnit.SECONDS)
                                                        .toString()),
                        SAME),
                check("nothing but its epoch second", run -> run * Instant.now().getEpochSecond(), INCONCLUSIVE),
                check("another time", run -> new Line("a", 1).with(Instant.ofEpochSecond(run)), "extra"),
                check("a transient field", ComparisonsTest::used, SAME),
                check("a library's lazy field", ComparisonsTest::response, SAME),
                check("201 levels", run -> chain(201), INCONCLUSIVE),
                check(
                        "100,000 parts",
                        run -> IntStream.range(0, 100_000).boxed().toList(),
                        INCONCLUSIVE),
                check("an object that cannot be read", run -> Pattern.compile("a" + run), INCONCLUSIVE));
    }

    static Stream<Arguments> cycles() {
        return Stream.of(
                check("a cycle", run -> cycle(1), SAME),
                check("a price in a cycle", ComparisonsTest::cycle, "extra.price"),
                check("a web of sets", run -> web(i -> new Line("a", i)), SAME),
                check(
                        "a price in a web of sets",
                        run -> web(i -> new Line("a", i == 1 ? 20 + run : i)),
                        "extra[].price"),
                check(
                        "a web of sets in which all prices differ",
                        run -> web(i -> new Line("a", i + 20 * run)),
                        INCONCLUSIVE));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource({"results", "timesAndLimits", "cycles"})
    void verdictFollowsTheStructure(IntFunction<?> body, String expected, CapturedOutput output) {
        assertThat(verdict(body)).isEqualTo(expected);
        assertThat(output.getAll()).doesNotContain("secret");
    }

    static Stream<Arguments> findings() {
        return Stream.of(
                check("a number", run -> run, "A fresh run returns another value, and"),
                check("a list that grew", run -> Collections.nCopies(run, 1), "returns another number of elements"),
                check("an element", run -> List.of(run), "A fresh run differs in an element, and"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("findings")
    void warningSaysWhatDiffersAndWhatMayHelp(IntFunction<?> body, String finding, CapturedOutput output) {
        verdict(body);
        assertThat(output.getAll()).contains(finding, "once.database.enabled", "a ttl");
    }

    static Stream<RuntimeException> answers() {
        return Stream.of(
                new HttpClientErrorException(HttpStatus.NOT_FOUND, "secret"),
                new EmptyResultDataAccessException(1),
                new AccessDeniedException("secret"));
    }

    @ParameterizedTest
    @MethodSource("answers")
    void thrownAnswerIsADifference(RuntimeException answer, CapturedOutput output) {
        source.get(() -> 1);
        assertThatThrownBy(() -> source.get(() -> {
                    throw answer;
                }))
                .isSameAs(answer);
        assertThat(Checks.verdicts(context, "source", "get")).containsExactly(0L, 1L, 0L);
        assertThat(context.getBean(OnceCache.class).count()).isZero();
        assertThat(output.getAll()).contains(answer.getClass().getName()).doesNotContain("secret");
    }
}

package example.memory;

import dev.once.core.structure.SizeEstimator;
import dev.once.integration.jpa.HibernateEntities;
import example.support.Apps;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.io.StringReader;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.LocalDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.openjdk.jol.info.GraphStats;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;
import tools.jackson.databind.json.JsonMapper;

/** Prints Once's estimate beside JOL's measurement for many kinds of result. All estimates come first, as JOL draws warnings. */
final class Estimates {

    static final String MEASURING = "measuring";

    private Estimates() {}

    public static void main(String[] arguments) throws Exception {
        Map<String, Object> results = new LinkedHashMap<>();
        addValues(results);
        addContainers(results);
        addEntities(results);
        results.put("element of a DOM tree", dom(2_000).getFirstChild());
        SizeEstimator sizes = new SizeEstimator(new HibernateEntities());
        System.out.println("estimating");
        List<Long> estimates = results.values().stream().map(sizes::bytesOf).toList();
        System.out.println(MEASURING);
        var estimate = estimates.iterator();
        results.forEach((name, result) -> {
            long measured = GraphStats.parseInstance(new Object[] {result}).totalSize();
            System.out.printf(Locale.ROOT, "ratio %.2f %s%n", (double) estimate.next() / measured, name);
        });
    }

    private static void addValues(Map<String, Object> results) {
        results.put("short string", "A-100");
        results.put("Latin-1 string", "é".repeat(100_000));
        results.put("string with one wide character", "a".repeat(100_000) + "€");
        results.put("bytes", new byte[400_000]);
        results.put("matrix", new double[300][300]);
        results.put("array of strings", list(5_000, i -> "name " + i).toArray());
        results.put("buffer", ByteBuffer.allocate(100_000).limit(1));
        results.put("big number", BigInteger.TEN.pow(10_000));
        results.put("record", Line.of(1));
        results.put("optional record", Optional.of(Line.of(1)));
        results.put("small Jackson tree", JsonMapper.shared().readTree(json(1)));
        results.put("Jackson tree", JsonMapper.shared().readTree(json(50)));
        results.put("large Jackson tree", JsonMapper.shared().readTree(json(5_000)));
    }

    private static void addContainers(Map<String, Object> results) {
        results.put("10 records", new ArrayList<>(Line.many(10)));
        results.put("30,000 records", Line.many(30_000));
        results.put("lists of lists", list(300, i -> Line.many(i % 2 == 0 ? 1 : 100)));
        results.put("one object many times", new ArrayList<>(Collections.nCopies(50_000, Line.of(1))));
        results.put("view of an immutable list", Collections.unmodifiableCollection(Line.many(1_000)));
        results.put("linked list", new LinkedList<>(list(1_000, i -> 1000L + i)));
        results.put(
                "deque",
                new ArrayDeque<>(
                        list(1_000, i -> LocalDateTime.of(2020, 1, 1, 1, 1).plusDays(i))));
        results.put("hash set", new HashSet<>(list(20_000, i -> 1000 + i)));
        results.put("immutable set", Set.copyOf(list(1_000, i -> 1000 + i)));
        Map<String, Line> byName = Line.many(5_000).stream().collect(Collectors.toMap(Line::name, line -> line));
        results.put("hash map", byName);
        results.put("tree map", new TreeMap<>(byName));
        results.put("concurrent map", new ConcurrentHashMap<>(byName));
        results.put("immutable map", Map.copyOf(byName));
        results.put("view of a map", Collections.unmodifiableMap(byName));
        results.put("small map", new HashMap<>(Map.of("a", 1)));
        results.put("rows as maps", list(3_000, i -> new LinkedHashMap<>(Map.of("id", 1000 + i, "name", "n" + i))));
    }

    private static void addEntities(Map<String, Object> results) {
        try (var context = Apps.start(Map.of(), Shop.class)) {
            EntityManagerFactory factory = context.getBean(EntityManagerFactory.class);
            Shop.save(factory, Customer.of(1, 200, 30));
            results.put("entity with its collection", Shop.withPurchases(factory, 1));
            try (EntityManager entities = factory.createEntityManager()) {
                results.put("entity with a lazy collection", entities.find(Customer.class, 1L));
            }
        }
    }

    private static <T> List<T> list(int count, IntFunction<T> element) {
        return IntStream.range(0, count).mapToObj(element).collect(Collectors.toList());
    }

    private static Element dom(int count) throws Exception {
        String lines =
                String.join("", list(count, i -> "<line id='%d'><name>Product %d</name></line>".formatted(i, i)));
        return DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(new InputSource(new StringReader("<order>" + lines + "</order>")))
                .getDocumentElement();
    }

    private static String json(int count) {
        return list(count, i -> """
                        {"id": %d, "name": "Product %d", "price": 1.5, "tags": ["a", "b"], "maker": {"active": true}}
                        """.formatted(i, i)).toString();
    }
}

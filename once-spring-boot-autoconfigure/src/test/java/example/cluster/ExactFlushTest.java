package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.OnceScope;
import example.cluster.Fleet.Node;
import example.cluster.Offers.Offer;
import example.support.Body;
import example.support.Database;
import example.support.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.transaction.support.TransactionTemplate;

/** Flushes by key and by tag reach just their results on other nodes, and in Redis. */
@ExtendWith(OutputCaptureExtension.class)
@Tag("redis")
class ExactFlushTest {

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Admin {
        @OnceFlush(tags = "product:#{#sku}")
        public void save(String sku) {}

        @OnceFlush(tags = "product:A")
        public void saveA() {}
    }

    private static List<Object> results(Node node, String sku) {
        Products products = node.bean(Products.class);
        Offers offers = node.bean(Offers.class);
        return List.of(offers.shared(sku), offers.local(sku), products.price(sku), products.stock(sku));
    }

    @Test
    void flushOfOneProductTakesItsResultsAndTheirFollowersAndNoOthers() throws Exception {
        Node writer = fleet.node(Offers.BEANS);
        Node reader = fleet.node(Offers.BEANS);
        Node admin = fleet.node(List.of(Admin.class));
        Products products = writer.bean(Products.class);
        List<Runnable> flushes = List.of(
                () -> products.flushByKey("A"),
                () -> products.flushByTag("A"),
                () -> writer.cache().flushTag("product:A"),
                () -> List.of("price", "stock").forEach(method -> writer.cache().forgetCall(products, method, "A")),
                () -> admin.bean(Admin.class).save("A"),
                admin.bean(Admin.class)::saveA);
        List<Object> spared = results(reader, "B");

        for (Runnable flush : flushes) {
            List<Object> before = results(reader, "A");
            fleet.settle();
            flush.run();
            fleet.settle(writer, admin, reader);

            assertThat(results(reader, "A")).doesNotContainAnyElementsOf(before);
            assertThat(results(reader, "B")).isEqualTo(spared);
        }

        Node late = fleet.node(Offers.BEANS);
        assertThat(late.bean(Offers.class).shared("B")).isEqualTo(spared.get(0));
        assertThat(late.bean(Products.class).price("B")).isEqualTo(spared.get(2));
        assertThat(fleet.values()).as("a new result replaces the flushed one").hasSize(4);
    }

    @Test
    void fetchedResultGoesWithWhatItWasMadeFromThoughThisNodeNeverCalledThat() throws Exception {
        Node maker = fleet.node(Offers.BEANS);
        Node fetcher = fleet.node(Offers.BEANS);
        List<Runnable> flushes = List.of(
                () -> maker.bean(Products.class).flushPrices(List.of("A", "C")),
                () -> maker.bean(Products.class).flushByTag("A"),
                () -> maker.cache().flushTag("product:*"),
                () -> maker.cache().flush("products", "stock"),
                () -> maker.cache().forget(maker.bean(Products.class)));

        for (Runnable flush : flushes) {
            Offer made = maker.bean(Offers.class).shared("A");
            fleet.settle();
            assertThat(fetcher.bean(Offers.class).shared("A")).isEqualTo(made);

            flush.run();
            fleet.settle(maker, fetcher);
            assertThat(fetcher.cache().count()).isZero();
        }
    }

    @Test
    void nodeThatStartsAfterAFlushDoesNotFetchWhatItTook() throws Exception {
        Node first = fleet.node(Offers.BEANS);
        Offer flushed = first.bean(Offers.class).shared("A");
        fleet.settle();
        first.bean(Products.class).flushByTag("A");
        first.awaitSync();

        assertThat(fleet.node(Offers.BEANS).bean(Offers.class).shared("A").price())
                .isGreaterThan(flushed.run());
    }

    @Test
    void redisHoldsNoKeyOrTagAsText() throws Exception {
        Node node = fleet.node(Offers.BEANS);
        node.bean(Offers.class).shared("s3cret");
        fleet.settle();
        node.bean(Products.class).flushByKey("s3cret");
        node.cache().flushTag("product:s3cret");
        node.cache().flushTag("product:s3cret*");
        node.awaitSync();

        assertThat(fleet.record()).hasSizeGreaterThanOrEqualTo(2);
        assertThat(List.of(
                        fleet.keys(""),
                        fleet.values(),
                        fleet.record(),
                        fleet.redis().opsForHash().entries("once:v1:shop:control")))
                .asString()
                .doesNotContain("s3cret");
    }

    @Test
    void nobodyWaitsForARunThatAKeyFlushHasOutdated() throws Exception {
        Node slow = fleet.node(Offers.BEANS, "once.cluster.lease=1h");
        Node other = fleet.node(Offers.BEANS);
        Body.Gate gate = Fleet.body.holdNext();
        Task<Integer> late = Task.start(() -> slow.bean(Products.class).price("A"));
        gate.awaitEntered();

        other.bean(Products.class).flushByKey("A");
        assertThat(Task.start(() -> other.bean(Products.class).price("A")).get())
                .isEqualTo(2);
        gate.open();
        late.get();
        fleet.settle(other, slow);

        assertThat(slow.bean(Products.class).price("A")).isEqualTo(2);
    }

    @Test
    void nodeThatMissedAMessageSyncsWhenItMeetsALaterValue() throws Exception {
        Node deaf = fleet.node(Offers.BEANS, "once.cluster.flush-on-crash=false");
        eventually(() -> fleet.fullSyncs() == 2);
        // As a node of format 1 would, and without its message.
        fleet.redis().opsForHash().put("once:v1:shop:control", "bean:products", "1:unannounced");
        int fresh = fleet.node(Offers.BEANS).bean(Products.class).price("A");
        fleet.settle();

        assertThat(deaf.bean(Products.class).price("A")).isEqualTo(fresh);
    }

    enum Size {
        SMALL,
        LARGE
    }

    /** Its keys come from expressions, so a node knows their types only once it has been called. */
    static class Lookups {
        @Once(scope = OnceScope.CLUSTER, ttl = "10m", key = "#id")
        public int find(Object id) {
            return Fleet.body.run();
        }

        @Once(scope = OnceScope.CLUSTER, ttl = "10m", key = "{#id, #name}")
        public int pair(long id, String name) {
            return Fleet.body.run();
        }

        @OnceFlush(method = "find", key = "#id")
        public void write(Object id) {}

        @OnceFlush(method = "pair", key = "{#id, #name}")
        public void writePair(String id, String name) {}
    }

    static Stream<Arguments> keys() {
        UUID id = new UUID(0xABC, 2);
        return Stream.of(
                Arguments.of(7L, 8L, 7, true),
                Arguments.of(7, 8, "007", true),
                Arguments.of("7", "007", "7", true),
                Arguments.of(id, new UUID(1, 1), id.toString().toUpperCase(Locale.ROOT), true),
                Arguments.of(Size.SMALL, Size.LARGE, "SMALL", true),
                Arguments.of(Size.SMALL, Size.LARGE, "small", false),
                Arguments.of("7", "8", 7, false),
                Arguments.of(7, "eight", 7, false),
                Arguments.of(List.of(7), List.of(8), 7, false));
    }

    @ParameterizedTest
    @MethodSource("keys")
    void readerDecidesWhetherTheKeyOfANodeThatOnlyWritesIsExact(
            Object named, Object other, Object written, boolean exact, CapturedOutput output) throws Exception {
        Node writer = fleet.node(List.of(Lookups.class));
        Node reader = fleet.node(List.of(Lookups.class));
        Lookups lookups = reader.bean(Lookups.class);
        assertThat(Stream.of(named, other).map(lookups::find)).containsExactly(1, 2);
        fleet.settle();

        writer.bean(Lookups.class).write(written);
        fleet.settle(writer, reader);

        assertThat(Stream.of(named, other).map(lookups::find)).containsExactly(3, exact ? 2 : 4);
        assertThat(output.getAll().contains("lookups.find was flushed whole")).isEqualTo(!exact);
    }

    @Test
    void textInATupleIsParsedOnTheReadersNode() throws Exception {
        Node writer = fleet.node(List.of(Lookups.class));
        Node reader = fleet.node(List.of(Lookups.class));
        Lookups lookups = reader.bean(Lookups.class);
        assertThat(List.of(lookups.pair(1, "a"), lookups.pair(1, "b"))).containsExactly(1, 2);
        fleet.settle();

        writer.bean(Lookups.class).writePair("1", "a");
        fleet.settle(writer, reader);

        assertThat(List.of(lookups.pair(1, "a"), lookups.pair(1, "b"))).containsExactly(3, 2);
    }

    static class Banners {
        @Once(scope = OnceScope.CLUSTER, ttl = "10m", tags = "product:A")
        public int banner() {
            return Fleet.body.run();
        }
    }

    @Test
    void tagWithAValueReachesAMethodThatSpellsItOut() throws Exception {
        Node admin = fleet.node(List.of(Admin.class));
        Node reader = fleet.node(List.of(Banners.class));
        List<Integer> seen = new ArrayList<>(List.of(reader.bean(Banners.class).banner()));

        for (String sku : List.of("B", "A")) {
            fleet.settle();
            admin.bean(Admin.class).save(sku);
            fleet.settle(admin, reader);
            seen.add(reader.bean(Banners.class).banner());
        }

        assertThat(seen).containsExactly(1, 1, 2);
    }

    @Test
    void keyFlushInATransactionIsSentAgainAtTheCommit() throws Exception {
        Node writer = fleet.node(List.of(Products.class, Database.class));
        Node reader = fleet.node(List.of(Products.class));
        Products products = reader.bean(Products.class);

        writer.bean(TransactionTemplate.class).executeWithoutResult(status -> {
            writer.bean(Products.class).flushByKey("A");
            fleet.settle(writer, reader);
            // On another thread, or the reader would be in the writer's transaction.
            assertThat(CompletableFuture.supplyAsync(() ->
                                    Stream.of("A", "B").map(products::price).toList())
                            .join())
                    .containsExactly(1, 2);
        });
        fleet.settle(writer, reader);

        assertThat(Stream.of("A", "B").map(products::price)).containsExactly(3, 2);
    }

    @Test
    void callRightAfterAnOwnFlushNeverFetchesAResultThatFollowedIt() throws Exception {
        Node node = fleet.node(Offers.BEANS);
        Products products = node.bean(Products.class);
        List<Consumer<String>> flushes = List.of(products::flushByKey, products::flushByTag);

        for (int round = 0; round < 20; round++) {
            int before = Fleet.body.runs();
            flushes.get(round % 2).accept("A");
            Offer offer = node.bean(Offers.class).shared("A");
            assertThat(offer.price()).isGreaterThan(before);
            fleet.awaitValue("\"run\":" + offer.run() + "}");
        }
    }

    @Test
    void transactionFetchesNothingThatWasMadeFromWhatItFlushed() throws Exception {
        Node writer = fleet.node(List.of(Products.class, Offers.class, Database.class));
        Node reader = fleet.node(Offers.BEANS);
        Products products = writer.bean(Products.class);
        List<Consumer<String>> flushes = List.of(products::flushByKey, products::flushByTag);

        for (Consumer<String> flush : flushes) {
            writer.bean(TransactionTemplate.class).executeWithoutResult(status -> {
                flush.accept("A");
                fleet.settle(writer, reader);
                List<Object> withoutTheWrite = CompletableFuture.supplyAsync(() -> results(reader, "A"))
                        .join();
                fleet.settle();

                assertThat(results(writer, "A")).doesNotContainAnyElementsOf(withoutTheWrite);
            });
        }
    }

    static class Summaries {
        @Autowired
        Lookups lookups;

        @Once(scope = OnceScope.CLUSTER, ttl = "10m")
        public int summary(long id) {
            return lookups.find(id);
        }
    }

    @Test
    void textForANumberKeyIsExactOnANodeThatOnlyFetchedItsFollowers() throws Exception {
        List<Class<?>> beans = List.of(Lookups.class, Summaries.class);
        Node writer = fleet.node(beans);
        Node maker = fleet.node(beans);
        Node fetcher = fleet.node(beans);
        for (Node node : List.of(maker, fetcher)) {
            assertThat(Stream.of(7L, 8L).map(node.bean(Summaries.class)::summary))
                    .containsExactly(1, 2);
            fleet.settle();
        }

        writer.bean(Lookups.class).write("7");
        fleet.settle(writer, fetcher);

        assertThat(fetcher.cache().count()).isOne();
        assertThat(Stream.of(7L, 8L).map(fetcher.bean(Summaries.class)::summary))
                .containsExactly(3, 2);
    }
}

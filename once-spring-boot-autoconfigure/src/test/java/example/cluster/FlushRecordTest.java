package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import example.cluster.Fleet.Node;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.redis.core.script.RedisScript;

/** The record of exact flushes is bounded, in Redis and on the way there. What does not fit widens, and is never lost. */
@Tag("redis")
class FlushRecordTest {

    private static final String CONTROL = "once:v1:shop:control";

    @RegisterExtension
    final Fleet fleet = new Fleet();

    private static void flushMany(Node node, String prefix, int count) {
        node.bean(Products.class)
                .flushPrices(IntStream.range(0, count).mapToObj(i -> prefix + i).toList());
    }

    @Test
    void recordKeepsItsSizeAndANodeBehindItsFloorFlushesWhatHadFlushes() throws Exception {
        Node writer = fleet.node(Offers.BEANS);
        Node away = fleet.node(Offers.BEANS);
        Products products = away.bean(Products.class);
        assertThat(List.of(products.price("A"), products.stock("A"))).containsExactly(1, 2);
        flushMany(writer, "early", 1);
        fleet.settle(writer, away);
        away.relay().cut();

        writer.bean(Products.class).flushPrices(List.of("A"));
        int recent = 0;
        for (int batch = 0; batch < 14; batch++) {
            flushMany(writer, batch + "-", 3_900);
            writer.awaitSync();
            recent = batch == 2 ? writer.bean(Products.class).price("B") : recent;
        }
        away.relay().heal();
        fleet.settle(away);

        assertThat(fleet.record()).hasSize(50_000);
        Long bytes = fleet.redis()
                .execute(
                        RedisScript.of("return redis.call('MEMORY', 'USAGE', KEYS[1], 'SAMPLES', 0)", Long.class),
                        List.of(Fleet.RECORD));
        assertThat(bytes).isLessThan(5_000_000);
        assertThat(List.of(products.price("A"), products.stock("A"), products.price("B")))
                .containsExactly(4, 2, recent);
    }

    @Test
    void nodeThatIsFarBehindButAboveTheFloorStaysExact() throws Exception {
        Node writer = fleet.node(Offers.BEANS);
        Node away = fleet.node(Offers.BEANS);
        Products products = away.bean(Products.class);
        List<String> skus = List.of("0-0", "1-2000", "2-3899", "spared");
        skus.forEach(products::price);
        fleet.settle();
        away.relay().cut();

        for (int batch = 0; batch < 3; batch++) {
            flushMany(writer, batch + "-", 3_900);
            writer.awaitSync();
        }
        away.relay().heal();
        fleet.settle(away);

        assertThat(away.cache().count()).isOne();
        assertThat(skus.stream().map(products::price)).containsExactly(5, 6, 7, 4);
    }

    @Test
    void unsentFlushesPastTheirLimitTakeTheWholeMethod() throws Exception {
        Node writer = fleet.node(Offers.BEANS, "once.cluster.timeout=500ms");
        Node reader = fleet.node(Offers.BEANS);
        Products products = reader.bean(Products.class);
        assertThat(List.of(products.price("A"), products.stock("A"), products.stock("B")))
                .containsExactly(1, 2, 3);
        fleet.settle(writer);
        writer.relay().cut();

        writer.cache().forgetCall(writer.bean(Products.class), "stock", "A");
        IntStream.range(0, 5).forEach(batch -> flushMany(writer, batch + "-", 3_000));
        assertThat(writer.status().pendingChanges()).isEqualTo(2);
        writer.relay().heal();
        fleet.settle(writer, reader);

        assertThat(fleet.record()).hasSizeLessThan(4_000);
        assertThat(List.of(products.price("A"), products.stock("A"), products.stock("B")))
                .containsExactly(4, 5, 3);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void exactFlushThatAFailoverLostIsSentAgainThoughOthersTookItsNumbers(boolean byKey) throws Exception {
        Node writer = fleet.node(Offers.BEANS);
        Node reader = fleet.node(Offers.BEANS);
        Products products = reader.bean(Products.class);
        assertThat(List.of(products.price("A"), products.stock("A"))).containsExactly(1, 2);
        fleet.settle(reader);
        Map<Object, Object> replica = fleet.redis().opsForHash().entries(CONTROL);
        reader.relay().cut();
        BiConsumer<Products, String> flush = byKey ? Products::flushByKey : Products::flushByTag;

        flush.accept(writer.bean(Products.class), "A");
        writer.awaitSync();
        writer.relay().cut();
        fleet.redis().delete(fleet.keys("control*"));
        fleet.redis().opsForHash().putAll(CONTROL, replica);
        reader.relay().heal();
        for (String sku : List.of("X", "Y", "Z")) {
            flush.accept(products, sku);
            reader.awaitSync();
        }
        int unseen = writer.bean(Products.class).stock("X");
        writer.relay().heal();
        fleet.settle(writer, reader);

        assertThat(List.of(products.price("A"), products.stock("A"))).containsExactly(4, 5);
        assertThat(writer.bean(Products.class).stock("X")).isNotEqualTo(unseen);
    }

    @Test
    void evictedRecordVouchesForNothing() throws Exception {
        Node writer = fleet.node(Offers.BEANS);
        writer.bean(Products.class).price("A");
        fleet.settle();
        writer.bean(Products.class).flushByKey("A");
        writer.awaitSync();

        fleet.redis().delete(Fleet.RECORD);

        Node late = fleet.node(Offers.BEANS);
        assertThat(late.status().inSync()).isTrue();
        assertThat(late.bean(Products.class).price("A")).isEqualTo(2);
    }
}

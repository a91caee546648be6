package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.autoconfigure.OnceClusterAutoConfiguration;
import example.cluster.Fleet.Node;
import example.support.Apps;
import example.support.Task;
import java.util.List;
import java.util.Properties;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Scope;
import org.springframework.data.redis.core.RedisCallback;

@ExtendWith(OutputCaptureExtension.class)
@Tag("redis")
class ControlTest {

    private static final String CONTROL = "once:v1:shop:control";

    @RegisterExtension
    final Fleet fleet = new Fleet();

    static class Writer {

        @OnceFlush(tags = "prices")
        public void write() {}
    }

    @Scope("prototype")
    static class Cart {

        @Once
        public int total() {
            return Fleet.body.run();
        }
    }

    @Test
    void everyKindOfFlushReachesTheOtherNodesForBothScopes() throws Exception {
        Node first = fleet.node();
        Node second = fleet.node();
        Node stranger = fleet.node("once.cluster.namespace=other");
        Node writer = fleet.node(List.of(Writer.class));
        stranger.quotes().local("A");
        List<Runnable> flushes = List.of(
                first.cache()::flush,
                () -> first.cache().flush("quotes"),
                () -> List.of("local", "shared").forEach(method -> first.cache().flush("quotes", method)),
                () -> first.cache().flushTag("prices"),
                () -> first.cache().forget(first.quotes()),
                () -> first.quotes().write("A"),
                () -> assertThat(first.endpoint().flush(null)).containsEntry("cluster", "published"),
                writer.context().getBean(Writer.class)::write);

        for (Runnable flush : flushes) {
            int local = second.quotes().local("A");
            Quotes.Quote shared = second.quotes().shared("A");
            flush.run();
            eventually(() -> second.quotes().local("A") != local
                    && !second.quotes().shared("A").equals(shared));
        }
        assertThat(stranger.quotes().local("A")).isEqualTo(1);
    }

    @Test
    void ownFlushIsNotAppliedTwiceAndSparesOtherKeysHere() throws Exception {
        Node node = fleet.node();
        int other = node.quotes().local("B");
        node.quotes().write("A");
        int fresh = node.quotes().local("A");
        node.awaitSync();

        assertThat(List.of(node.quotes().local("A"), node.quotes().local("B"))).containsExactly(fresh, other);
    }

    @Test
    void flushOfAnInstanceReachesTheSingletonsFunctionsAndStaysLocalForOtherObjects() throws Exception {
        Node first = fleet.node(List.of(Quotes.class, Cart.class));
        Node second = fleet.node(List.of(Quotes.class, Cart.class));
        Cart cart = second.context().getBean(Cart.class);
        int total = cart.total();
        Object function = second.quotes().function();

        first.cache().forget(first.context().getBean(Cart.class));
        first.cache().forget(first.quotes());

        eventually(() -> second.quotes().function() != function);
        assertThat(cart.total()).isEqualTo(total);
    }

    @Test
    void switchesReachEveryNodeAndANewOneAdoptsThemUnlessConfiguredOff() throws Exception {
        Node first = fleet.node();
        Node second = fleet.node();
        first.cache().disable("quotes");
        eventually(() -> !second.cache().isEnabled("quotes"));
        assertThat(fleet.node().cache().isEnabled("quotes")).isFalse();

        second.endpoint().configureBean("quotes", true);
        Node configured = fleet.node("once.beans.quotes.enabled=false");
        configured.awaitSync();
        eventually(() -> first.cache().isEnabled("quotes"));
        assertThat(configured.cache().isEnabled("quotes")).isFalse();

        first.cache().enable("quotes");
        eventually(() -> configured.cache().isEnabled("quotes"));
        first.cache().disable();
        eventually(() -> !second.cache().isEnabled());
    }

    @Test
    void changeWhoseMessageWasLostArrivesWithTheNextSync() throws Exception {
        Node node = fleet.node("once.cluster.sync-interval=100ms");
        int before = node.quotes().local("A");

        fleet.redis().opsForHash().put(CONTROL, "tag:prices", "1:unannounced");

        eventually(() -> node.quotes().local("A") != before);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void nodeThatIsCutOffServesAndCatchesUpInBothDirections(boolean frozen, CapturedOutput output) throws Exception {
        Node connected = fleet.node();
        Node cutOff = fleet.node("once.cluster.timeout=2s");
        cutOff.awaitSync();
        connected.quotes().local("A");
        cutOff.quotes().local("A");
        int logged = output.getAll().length();
        if (frozen) {
            cutOff.relay().freeze();
        } else {
            cutOff.relay().cut();
        }

        // The client itself would wait a minute, which is longer than a task may take.
        assertThat(Task.start(() -> cutOff.quotes().shared("A")).get())
                .isEqualTo(cutOff.quotes().shared("A"));
        assertThat(Task.start(() -> IntStream.range(0, 100)
                                .mapToObj(cutOff.quotes()::shared)
                                .toList()
                                .size())
                        .get())
                .isEqualTo(100);
        assertThat(cutOff.endpoint().flushMethod("quotes", "local"))
                .containsEntry("flushed", 1L)
                .containsEntry("cluster", "pending");
        assertThat(cutOff.endpoint().beans().get("cluster").toString())
                .contains("inSync=false", "since=", "pendingChanges=1");
        assertThat(cutOff.status().failures()).isPositive();
        assertThat(connected.endpoint().configureBean("quotes", false)).containsEntry("cluster", "published");
        cutOff.relay().heal();

        eventually(
                () -> !cutOff.cache().isEnabled("quotes") && connected.cache().count() == 0);

        assertThat(output.getAll().substring(logged)).containsOnlyOnce("Once lost Redis");
        eventually(() -> fleet.keys(":lease").isEmpty());
    }

    @Test
    void lateSwitchFromANodeThatWasCutOffDoesNotSplitTheCluster() throws Exception {
        Node first = fleet.node();
        Node second = fleet.node("once.cluster.timeout=300ms");
        second.awaitSync();
        second.relay().freeze();
        second.endpoint().configure(false);
        first.endpoint().configure(true);
        second.relay().heal();
        second.awaitSync();
        first.awaitSync();

        assertThat(List.of(first.cache().isEnabled(), second.cache().isEnabled()))
                .containsOnly(false);
    }

    @Test
    void redisRestartsEmptyAndNoCallFails() throws Exception {
        Node first = fleet.node(List.of(Quotes.class, Cart.class), "once.cluster.timeout=500ms");
        first.endpoint().configureBean("cart", false);
        first.awaitSync();
        int before = first.quotes().local("A");
        fleet.stopRedis();
        assertThat(first.quotes().shared("A")).isEqualTo(first.quotes().shared("A"));
        fleet.startRedis();

        eventually(() -> first.quotes().local("A") != before);
        first.awaitSync();
        assertThat(fleet.node(List.of(Cart.class)).cache().isEnabled("cart"))
                .as("the switch was restored")
                .isFalse();
    }

    @Test
    void redisThatWentBackInTimeGetsItsFlushAgain() throws Exception {
        Node node = fleet.node();
        Quotes.Quote old = node.quotes().shared("A");
        eventually(() -> fleet.keys(":value").size() == 1);
        node.endpoint().flushBean("quotes");

        fleet.redis().opsForHash().delete(CONTROL, "bean:quotes");
        node.awaitSync();

        assertThat(node.quotes().shared("A")).isNotEqualTo(old);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 5})
    void confirmedFlushThatRedisLostIsSentAgainWhateverTheCountIsNow(int count) throws Exception {
        Node node = fleet.node();
        node.endpoint().flushBean("quotes");

        fleet.redis().opsForHash().put(CONTROL, "bean:quotes", count + ":other");
        fleet.redis().delete(fleet.keys(":receipt:*"));
        node.awaitSync();

        assertThat((String) fleet.redis().opsForHash().get(CONTROL, "bean:quotes"))
                .doesNotEndWith(":other");
    }

    @Test
    void flushThatANodeOnlySawIsSentAgainWhenAnotherTookItsCount() throws Exception {
        fleet.redis().opsForHash().put(CONTROL, "bean:quotes", "1:lost");
        Node node = fleet.node();

        fleet.redis().opsForHash().put(CONTROL, "bean:quotes", "1:other");
        node.awaitSync();

        assertThat((String) fleet.redis().opsForHash().get(CONTROL, "bean:quotes"))
                .startsWith("2:");
    }

    @Test
    void switchThatRedisLostIsPutBack() throws Exception {
        Node node = fleet.node();
        node.endpoint().configureBean("quotes", true);
        Object older = fleet.redis().opsForHash().get(CONTROL, "switch:quotes");
        node.endpoint().configureBean("quotes", false);

        fleet.redis().opsForHash().put(CONTROL, "switch:quotes", older);
        node.awaitSync();

        assertThat(List.of(node, fleet.node())).noneMatch(each -> each.cache().isEnabled("quotes"));
    }

    @Test
    void applicationStartsAndServesWithRedisDown() throws Exception {
        fleet.stopRedis();
        Node node = fleet.node("once.cluster.timeout=2s");
        assertThat(node.quotes().shared("A")).isEqualTo(node.quotes().shared("A"));
        assertThat(node.status().inSync()).isFalse();
        node.cache().disable("quotes");

        fleet.startRedis();
        node.awaitSync();
        assertThat(fleet.node().cache().isEnabled("quotes")).isFalse();
    }

    @Test
    void controlStateDoesNotGrowAndNothingWalksTheKeySpace() throws Exception {
        Node node = fleet.node();
        for (int i = 0; i < 50; i++) {
            node.quotes().shared("sku" + i);
            node.quotes().write("sku" + i);
            node.endpoint().flush(null);
        }

        assertThat(fleet.redis().opsForHash().keys(CONTROL))
                .containsExactlyInAnyOrder(
                        "epoch",
                        "all",
                        "record",
                        "flushed",
                        "method:quotes:shared",
                        "method:quotes:local",
                        "exact:method:quotes:shared",
                        "exact:method:quotes:local");
        assertThat(fleet.calls("keys") + fleet.calls("scan")).isZero();
        assertThat(fleet.calls("hgetall")).isGreaterThanOrEqualTo(50);
    }

    @Test
    void nothingConnectsWhileTheClusterIsOff(CapturedOutput output) throws Exception {
        Node node = fleet.node("once.cluster.enabled=false");

        assertThat(node.quotes().shared("A")).isEqualTo(node.quotes().shared("A"));
        assertThat(node.endpoint().flush(null)).containsOnlyKeys("flushed");
        assertThat(fleet.redis().execute((RedisCallback<Properties>)
                        connection -> connection.serverCommands().info("clients")))
                .containsEntry("connected_clients", "1");
        assertThat(output.getAll()).contains("quotes.shared has scope CLUSTER, which acts like INSTANCE");
    }

    @Test
    void refusesToStartWithoutANamespaceOrAConnectionFactory() {
        ApplicationContextRunner runner = Apps.with()
                .withConfiguration(AutoConfigurations.of(OnceClusterAutoConfiguration.class))
                .withPropertyValues("once.cluster.enabled=true");

        runner.run(Apps.refused("once.cluster.namespace or spring.application.name"));
        runner.withPropertyValues("once.cluster.namespace=shop").run(Apps.refused("RedisConnectionFactory"));
    }

    @Test
    void fullRedisStillSpreadsFlushesAndTheLogNamesTheCause(CapturedOutput output) throws Exception {
        Node first = fleet.node();
        Node second = fleet.node();
        int before = second.quotes().local("A");
        fleet.redis().execute((RedisCallback<Object>) connection -> {
            connection.serverCommands().setConfig("maxmemory", "1");
            return null;
        });

        assertThat(first.quotes().shared("A")).isNotNull();
        first.cache().flush();

        eventually(() -> second.quotes().local("A") != before);
        assertThat(output.getAll()).containsPattern("Once lost Redis \\((OOM|ERR) ");
    }
}

package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.once.Once;
import dev.once.OnceScope;
import example.cluster.Fleet.Node;
import example.cluster.Quotes.Quote;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import example.support.Fork;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Task;
import example.support.Tenant;
import java.io.File;
import java.net.URI;
import java.time.Duration;
import java.util.Date;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.data.domain.Page;
import org.springframework.data.domain.PageImpl;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.transaction.support.TransactionTemplate;

@ExtendWith(OutputCaptureExtension.class)
@Tag("redis")
class SharedResultsTest {

    @RegisterExtension
    final Fleet fleet = new Fleet();

    private Task<Quote> holding(Body.Gate gate, Node node) throws InterruptedException {
        Task<Quote> task = Task.start(() -> node.quotes().shared("A"));
        gate.awaitEntered();
        return task;
    }

    /** Waits until Redis has turned a node away this many more times. */
    private void awaitPolls(int count) {
        long before = fleet.calls("pttl");
        eventually(() -> fleet.calls("pttl") >= before + count);
    }

    private void awaitValues(int count) {
        eventually(() ->
                fleet.keys(":value").size() == count && fleet.keys(":lease").isEmpty());
    }

    @Test
    void twoHundredCallersOnThreeNodesCauseOneRunAndHitsCostNoRoundTrip() throws Exception {
        List<Node> nodes = List.of(fleet.node(), fleet.node(), fleet.node());
        Body.Gate gate = Fleet.body.holdNext();
        List<Task<Quote>> callers = IntStream.range(0, 200)
                .mapToObj(i -> Task.start(() -> nodes.get(i % 3).quotes().shared("A")))
                .toList();
        gate.awaitEntered();
        awaitPolls(4);
        gate.open();

        for (Task<Quote> caller : callers) {
            assertThat(caller.get()).isEqualTo(new Quote("A", 1));
        }
        long asked = fleet.calls("pttl");
        nodes.forEach(node -> node.quotes().shared("A"));
        assertThat(fleet.calls("pttl")).isEqualTo(asked);
        assertThat(nodes.stream()
                        .mapToLong(node ->
                                Apps.counts(node.context(), "quotes", "shared").get(1))
                        .sum())
                .isOne();
    }

    @Test
    void keyFlushReachesANearCopyThatThisNodeOnlyFetched() throws Exception {
        Node runner = fleet.node();
        Node writer = fleet.node();
        List<Quote> quotes = List.of(new Quote("A", 0), new Quote("B", 0));
        quotes.forEach(runner.quotes()::price);
        awaitValues(2);
        assertThat(quotes.stream().map(writer.quotes()::price)).containsExactly(1, 2);
        writer.quotes().reprice("A");

        assertThat(quotes.stream().map(writer.quotes()::price)).containsExactly(3, 2);
    }

    @Test
    void leaseIsRenewedWhileTheBodyRuns() throws Exception {
        Node first = fleet.node("once.cluster.lease=1500ms");
        Node second = fleet.node();
        Body.Gate gate = Fleet.body.holdNext();
        holding(gate, first);
        Task<Quote> waiter = Task.start(() -> second.quotes().shared("A"));
        eventually(() -> fleet.calls("pexpire") >= 4);
        gate.open();

        assertThat(waiter.get().run()).isOne();
    }

    @Test
    void leaseIsReleasedHoweverTheRunEnds() throws Exception {
        Node first = fleet.node("once.cluster.lease=1h");
        Fleet.body.failNext(new IllegalStateException());
        assertThatIllegalStateException().isThrownBy(() -> first.quotes().shared("A"));
        first.quotes().shared("skip");
        Fleet.body.next(() -> first.cache().flush());
        first.quotes().shared("B");
        Task<Quote> interrupted = holding(Fleet.body.holdNext(), first);
        interrupted.interrupt();
        interrupted.failure();

        awaitValues(0);
        assertThat(fleet.calls("set")).isGreaterThanOrEqualTo(4);
    }

    @Test
    void anotherNodeTakesOverAfterMaxWaitAndTheLateHolderOverwritesNothing() throws Exception {
        String[] settings = {"once.cluster.lease=1h", "once.beans.quotes.methods.shared.max-wait=1s"};
        Node slow = fleet.node(settings);
        Node other = fleet.node(settings);
        Body.Gate gate = Fleet.body.holdNext();
        Task<Quote> late = holding(gate, slow);

        assertThat(other.quotes().shared("A").run()).isEqualTo(2);
        awaitValues(1);
        gate.open();
        assertThat(late.get().run()).isOne();
        eventually(() -> slow.quotes().shared("A").run() == 2);
        assertThat(fleet.node(settings).quotes().shared("A").run()).isEqualTo(2);
    }

    @Test
    void holderThatWasCutOffDoesNotOutliveAFlush() throws Exception {
        Node holder = fleet.node("once.cluster.timeout=500ms");
        Node other = fleet.node();
        holder.awaitSync();
        Body.Gate gate = Fleet.body.holdNext();
        Task<Quote> late = holding(gate, holder);
        holder.relay().freeze();
        other.endpoint().flushBean("quotes");
        gate.open();
        late.get();
        holder.relay().heal();
        holder.awaitSync();

        assertThat(other.quotes().shared("A").run()).isEqualTo(2);
        fleet.awaitValue("\"run\":2");
        assertThat(holder.quotes().shared("A").run()).isEqualTo(2);
    }

    @Test
    void waiterRunsItselfOnceAHolderLeavesNoValue() throws Exception {
        List<Node> nodes = List.of(fleet.node(), fleet.node(), fleet.node());
        Body.Gate failing = Fleet.body.holdNext();
        holding(failing, nodes.get(0));
        List<Body.Gate> next = List.of(Fleet.body.holdNext(), Fleet.body.holdNext());
        for (Node node : nodes.subList(1, 3)) {
            Task.start(() -> node.quotes().shared("A"));
            // A node asks again only when it has been told who holds the lease.
            eventually(() -> node.relay().leaseCommands() >= 2);
        }
        failing.fail(new IllegalStateException());

        for (Body.Gate gate : next) {
            gate.awaitEntered();
        }
        next.forEach(Body.Gate::open);
        awaitValues(1);
    }

    @Test
    void waiterRunsItselfAfterMaxWaitThoughTheLeaseLasts() throws Exception {
        Node patient = fleet.node();
        Node hurried = fleet.node("once.beans.quotes.methods.shared.max-wait=200ms");
        Body.Gate gate = Fleet.body.holdNext();
        holding(gate, patient);

        assertThat(Task.start(() -> hurried.quotes().shared("A")).get().run()).isEqualTo(2);
        gate.open();
    }

    static class Catalog {

        @Once(scope = OnceScope.CLUSTER, ttl = "10m")
        public Page<Quote> page(Pageable pageable, Date since, URI source) {
            return new PageImpl<>(List.of(new Quote("A", Fleet.body.run())), pageable, 40);
        }
    }

    @Test
    void pageIsSharedUnderAPageRequestADateAndAUri() throws Exception {
        Function<Node, Page<Quote>> call = node -> node.context()
                .getBean(Catalog.class)
                .page(PageRequest.of(2, 1, Sort.by("sku")), new Date(1), URI.create("urn:shop"));

        assertThat(call.apply(fleet.node(List.of(Catalog.class))))
                .isEqualTo(call.apply(fleet.node(List.of(Catalog.class))));
        assertThat(Fleet.body.runs()).isOne();
    }

    /** Takes the lease and then never ends. */
    static class DoomedNode {

        public static void main(String[] arguments) {
            Fleet.body = new Body();
            Fleet.body.holdNext();
            Fleet.start(Integer.parseInt(arguments[0]), List.of(Quotes.class), "once.cluster.lease=2s")
                    .getBean(Quotes.class)
                    .shared("A");
        }
    }

    @Test
    void nodeThatIsKilledHoldsItsKeyNoLongerThanTheLease() throws Exception {
        Node survivor = fleet.node();
        Process doomed = Fork.java(Fork.classPath(), DoomedNode.class.getName(), Integer.toString(fleet.port()))
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            eventually(() -> !fleet.keys(":lease").isEmpty());
            String lease = fleet.keys(":lease").iterator().next();
            Task<Quote> waiter = Task.start(() -> survivor.quotes().shared("A"));
            awaitPolls(3);
            assertThat(Fleet.body.runs()).isZero();
            assertThat(fleet.redis().getExpire(lease, TimeUnit.MILLISECONDS)).isBetween(1L, 2000L);

            doomed.destroyForcibly().waitFor();
            assertThat(waiter.get()).isEqualTo(new Quote("A", 1));
        } finally {
            doomed.destroyForcibly();
        }
    }

    @Test
    void callAfterAnOwnFlushNeverFetchesTheOldValue() throws Exception {
        Node node = fleet.node();
        for (int run = 1; run <= 30; run++) {
            assertThat(node.quotes().shared("A").run()).isEqualTo(run);
            fleet.awaitValue("\"run\":" + run + "}");
            node.quotes().write("A");
        }
    }

    @Test
    void nearCopyExpiresWithTheSharedValue() throws Exception {
        Node first = fleet.node();
        Node second = fleet.node(List.of(Quotes.class, OnceTicker.class));
        first.quotes().shared("A");
        awaitValues(1);
        String key = fleet.keys(":value").iterator().next();
        assertThat(fleet.redis().getExpire(key)).isBetween(500L, 600L);
        fleet.redis().expire(key, Duration.ofMinutes(2));

        assertThat(second.quotes().shared("A").run()).isOne();
        fleet.redis().delete(key);
        second.context().getBean(OnceTicker.class).advance("2m");
        assertThat(second.quotes().shared("A").run()).isEqualTo(2);
    }

    @Test
    void oneNodeRefreshesAndTheOtherTakesItsValue() throws Exception {
        List<Class<?>> beans = List.of(Quotes.class, OnceTicker.class, OnceExecutor.class);
        String setting = "once.beans.quotes.methods.shared.refresh-after=8m";
        List<Node> nodes = List.of(fleet.node(beans, setting), fleet.node(beans, setting));
        nodes.forEach(node -> node.quotes().shared("A"));
        awaitValues(1);
        fleet.redis().expire(fleet.keys(":value").iterator().next(), Duration.ofMinutes(1));

        for (Node node : nodes) {
            node.context().getBean(OnceTicker.class).advance("9m");
            assertThat(node.quotes().shared("A").run()).isOne();
            node.context().getBean(OnceExecutor.class).drain();
            assertThat(node.quotes().shared("A").run()).isEqualTo(2);
            awaitValues(1);
        }
    }

    @Test
    void tenantsStayApartAndOtherKeysStayOnTheirNode(CapturedOutput output) throws Exception {
        List<Node> nodes = List.of(fleet.node(), fleet.node());
        assertThat(nodes.stream()
                        .flatMap(node -> Stream.of("acme", "zeta")
                                .map(name ->
                                        node.context().getBean(Tenant.class).as(name, node.quotes()::perTenant))))
                .containsExactly(1, 2, 1, 2);

        Quotes quotes = nodes.get(0).quotes();
        assertThat(Stream.of(quotes, quotes, nodes.get(1).quotes())
                        .map(each -> each.shared(new File("a")).run()))
                .containsExactly(3, 3, 4);
        assertThat(output.getAll()).contains("keeps a call on its node, because its key holds a java.io.File");
    }

    @Test
    void uncommittedResultReachesRedisOnlyOnCommit() throws Exception {
        Node node = fleet.node(List.of(Quotes.class, Database.class));
        Node other = fleet.node();
        TransactionTemplate transactions = node.context().getBean(TransactionTemplate.class);
        other.quotes().shared("stored");
        awaitValues(1);

        transactions.executeWithoutResult(status -> {
            assertThat(node.quotes().shared("stored").run()).isOne();
            Fleet.body.next(() -> assertThat(fleet.keys(":lease")).isEmpty());
            node.quotes().shared("rolled back");
            node.quotes().future().join();
            status.setRollbackOnly();
        });
        transactions.executeWithoutResult(status -> node.quotes().shared("committed"));
        awaitValues(2);

        assertThat(List.of(
                        other.quotes().shared("committed").run(),
                        other.quotes().shared("rolled back").run()))
                .containsExactly(4, 5);
    }

    @Test
    void asyncResultsAreSharedAndNoThreadWaitsForRedis() throws Exception {
        Node first = fleet.node();
        Node second = fleet.node();
        Function<Node, List<Object>> calls = node -> List.of(
                node.quotes().future().join(),
                node.quotes()
                        .mono()
                        .contextWrite(ReactiveSecurityContextHolder.withAuthentication(
                                new TestingAuthenticationToken("ann", "", "A")))
                        .block(),
                node.quotes().flux().collectList().block());

        first.relay().freeze();
        CompletableFuture<Integer> pending = first.quotes().future();
        assertThat(pending).isNotDone();
        first.relay().heal();

        assertThat(calls.apply(first))
                .isEqualTo(calls.apply(second))
                .containsExactly(1, new Quote("mono", 2), List.of(new Quote("flux", 3), new Quote("end", 0)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "garbage",
                "{\"once\":2,\"value\":{\"sku\":\"A\",\"run\":9}}",
                "{\"once\":1,\"value\":[\"java.io.File\",\"x\"]}",
                "{\"sku\":\"A\",\"run\":9}"
            })
    void unreadableValueIsAMissAndIsReplaced(String text) throws Exception {
        fleet.node().quotes().shared("A");
        awaitValues(1);
        String key = fleet.keys(":value").iterator().next();
        fleet.redis().opsForValue().set(key, text, Duration.ofMinutes(5));

        assertThat(fleet.node().quotes().shared("A").run()).isEqualTo(2);
        eventually(() -> fleet.redis().opsForValue().get(key).contains("\"run\":2"));
    }

    @Test
    void valueAboveTheLimitStaysOnItsNode(CapturedOutput output) throws Exception {
        Node node = fleet.node();
        String huge = "x".repeat(1 << 20);

        assertThat(node.quotes().shared(huge)).isSameAs(node.quotes().shared(huge));
        awaitValues(0);
        assertThat(output.getAll()).contains("larger than 1 MiB").doesNotContain("xxx");
    }
}

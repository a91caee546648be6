package example.runs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceException;
import example.support.Apps;
import example.support.Body;
import example.support.OnceTicker;
import example.support.Task;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;

@ExtendWith(OutputCaptureExtension.class)
class OneRunTest {

    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), Body.class, OnceTicker.class, Quotes.class);
    private final Quotes quotes = context.getBean(Quotes.class);
    private final Body body = context.getBean(Body.class);
    private final OnceCache cache = context.getBean(OnceCache.class);

    static class Quotes {

        @Autowired
        Body body;

        @Autowired
        ObjectProvider<Quotes> self;

        @Once
        public int quote(String sku) {
            return body.run();
        }

        @Once
        public int patient(String sku) throws InterruptedException {
            return body.run();
        }

        @Once(maxWait = "50ms")
        public int hasty(String sku) {
            return body.run();
        }

        @Once
        public long fibonacci(int n) {
            body.run();
            return n < 2
                    ? n
                    : self.getObject().fibonacci(n - 1) + self.getObject().fibonacci(n - 2);
        }

        @Once
        public long sum(int n) {
            return n == 0 ? 0 : n + self.getObject().sum(n - 1);
        }

        @Once
        public int ping(String secret) {
            body.run();
            return self.getObject().pong(secret);
        }

        @Once
        public int pong(String secret) {
            body.run();
            return self.getObject().ping(secret);
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private Task<Integer> running(Body.Gate gate, Callable<Integer> call) throws InterruptedException {
        Task<Integer> task = Task.start("the-runner", call);
        gate.awaitEntered();
        return task;
    }

    @Test
    void callersWithEqualKeysShareOneRunOnTheFirstCallersThread() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Integer> first = running(gate, () -> quotes.quote("A"));
        List<Task<Integer>> others = Stream.generate(() -> Task.waiting(() -> quotes.quote("A")))
                .limit(5)
                .toList();
        gate.open();

        assertThat(first.get()).isEqualTo(1);
        for (Task<Integer> other : others) {
            assertThat(other.get()).isEqualTo(1);
        }
        assertThat(Apps.counts(context, "quotes", "quote")).containsExactly(5L, 1L, 0L, 0L);
        Thread caller = Thread.currentThread();
        body.next(() -> assertThat(Thread.currentThread()).isSameAs(caller));
        assertThat(quotes.quote("B")).isEqualTo(2);
    }

    @Test
    void waitersShareTheFailureAndItIsNotStored() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Integer> first = running(gate, () -> quotes.quote("A"));
        Task<Integer> second = Task.waiting(() -> quotes.quote("A"));
        RuntimeException failure = new IllegalStateException();
        gate.fail(failure);

        assertThat(first.failure()).isSameAs(failure);
        assertThat(second.failure()).isSameAs(failure);
        assertThat(quotes.quote("A")).isEqualTo(2);
    }

    @Test
    void otherKeysNeverWaitEvenWithTheSameHash() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Integer> held = running(gate, () -> quotes.quote("Aa"));

        assertThat(quotes.quote("BB")).isEqualTo(2);
        gate.open();
        assertThat(held.get()).isEqualTo(1);
    }

    @Test
    void bodyRunsUnderNoMonitor() {
        body.next(() -> assertThat(ManagementFactory.getThreadMXBean()
                        .getThreadInfo(new long[] {Thread.currentThread().getId()}, true, false)[0]
                        .getLockedMonitors())
                .noneMatch(monitor -> monitor.getClassName().matches("dev\\.once.*|.*ConcurrentHashMap.*")));

        assertThat(quotes.quote("A")).isEqualTo(1);
    }

    @Test
    void recursionRunsEachKeyOnce() {
        assertThat(quotes.fibonacci(60)).isEqualTo(1_548_008_755_920L);
        assertThat(body.runs()).isEqualTo(61);
    }

    @Test
    void interruptedWaiterLeavesWithItsFlagSetAndTheRunGoesOn() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Integer> first = running(gate, () -> quotes.quote("A"));
        Task<Boolean> waiter = Task.waiting(() -> {
            assertThatExceptionOfType(OnceException.class)
                    .isThrownBy(() -> quotes.quote("A"))
                    .withCauseInstanceOf(InterruptedException.class);
            return Thread.interrupted();
        });
        waiter.interrupt();

        assertThat(waiter.get()).isTrue();
        gate.open();
        assertThat(first.get()).isEqualTo(1);
        assertThat(quotes.quote("A")).isEqualTo(1);
    }

    @Test
    void interruptedWaiterGetsInterruptedExceptionWhereItIsDeclared() throws Exception {
        Body.Gate gate = body.holdNext();
        running(gate, () -> quotes.patient("A"));
        Task<Integer> waiter = Task.waiting(() -> quotes.patient("A"));
        waiter.interrupt();

        assertThat(waiter.failure()).isInstanceOf(InterruptedException.class);
        gate.open();
    }

    @Test
    void waiterTakesOverFromAnInterruptedRunner() throws Exception {
        Task<Integer> first = running(body.holdNext(), () -> quotes.patient("A"));
        Task<Integer> second = Task.waiting(() -> quotes.patient("A"));
        Task<Integer> third = Task.waiting(() -> quotes.patient("A"));
        first.interrupt();

        assertThat(first.failure()).isInstanceOf(InterruptedException.class);
        assertThat(List.of(second.get(), third.get())).containsOnly(2);
    }

    @Test
    void resultOfABodyThatSwallowedAnInterruptIsNotStored() {
        body.next(() -> Thread.currentThread().interrupt());

        assertThat(quotes.quote("A")).isEqualTo(1);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(quotes.quote("A")).isEqualTo(2);
    }

    @Test
    void waiterTakesOverAfterMaxWaitAndTheReplacedRunStoresNothing() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Integer> slow = running(gate, () -> quotes.hasty("A"));
        Task<Integer> second = Task.waiting(() -> quotes.hasty("A"));
        Task<Integer> third = Task.waiting(() -> quotes.hasty("A"));
        context.getBean(OnceTicker.class).advance("50ms");

        assertThat(List.of(second.get(), third.get())).containsOnly(2);
        gate.open();
        assertThat(slow.get()).isEqualTo(1);
        assertThat(quotes.hasty("A")).isEqualTo(2);
    }

    @Test
    void longWaitWarnsOnceAndNamesTheThreadAndTheSetting(CapturedOutput output) throws Exception {
        Body.Gate gate = body.holdNext();
        running(gate, () -> quotes.quote("A"));
        context.getBean(OnceTicker.class).advance("30s");
        Task<Integer> second = Task.waiting(() -> quotes.quote("A"));
        Task.waiting(() -> quotes.quote("A"));
        gate.open();

        assertThat(second.get()).isEqualTo(1);
        assertThat(output.getAll())
                .containsOnlyOnce("quotes.quote has kept callers waiting")
                .contains("\"the-runner\"", "maxWait");
    }

    @Test
    void cycleOnOneThreadFailsAtOnceAndNamesIt() {
        OnceException cycle = catchThrowableOfType(OnceException.class, () -> quotes.ping("s3cret"));

        assertThat(cycle)
                .hasMessageContaining("quotes.ping -> quotes.pong -> quotes.ping")
                .hasMessageNotContaining("s3cret");
        assertThat(cycle.thrownBy().getMethodName()).isEqualTo("ping");
        assertThat(cycle.calledBy().orElseThrow().getMethodName()).isEqualTo("pong");
        assertThat(cycle.data()).containsEntry("bean", "quotes").containsEntry("method", "ping");
        assertThat(cache.count()).isZero();
    }

    @Test
    void cycleAcrossThreadsFailsBoth() throws Exception {
        Body.Gate pingGate = body.holdNext();
        Task<Integer> ping = running(pingGate, () -> quotes.ping("A"));
        Body.Gate pongGate = body.holdNext();
        Task<Integer> pong = running(pongGate, () -> quotes.pong("A"));
        pingGate.open();
        pongGate.open();

        assertThat(ping.failure())
                .isInstanceOf(OnceException.class)
                .hasMessageContainingAll("quotes.ping", "quotes.pong");
        assertThat(pong.failure()).isInstanceOf(OnceException.class);
    }

    @Test
    void flushDuringARunDiscardsItsResultButAnswersItsCallers() throws Exception {
        Body.Gate gate = body.holdNext();
        Task<Integer> first = running(gate, () -> quotes.quote("A"));
        Task<Integer> joined = Task.waiting(() -> quotes.quote("A"));
        cache.flush("quotes");

        assertThat(quotes.quote("A")).isEqualTo(2);
        gate.open();
        assertThat(List.of(first.get(), joined.get())).containsOnly(1);
        assertThat(quotes.quote("A")).isEqualTo(2);
    }

    @Test
    void forgettingOneCallDiscardsOnlyThatRun() throws Exception {
        Body.Gate gateA = body.holdNext();
        Task<Integer> a = running(gateA, () -> quotes.quote("A"));
        Body.Gate gateB = body.holdNext();
        Task<Integer> b = running(gateB, () -> quotes.quote("B"));
        cache.forgetCall(quotes, "quote", "A");
        gateA.open();
        gateB.open();

        assertThat(List.of(a.get(), b.get())).containsExactly(1, 2);
        assertThat(List.of(quotes.quote("A"), quotes.quote("B"))).containsExactly(3, 2);
    }

    @Test
    void stackOverflowLeavesNoKeyHanging() throws Exception {
        assertThat(Task.start(() -> quotes.sum(9000)).failure()).isInstanceOf(StackOverflowError.class);

        assertThat(Task.start(() -> IntStream.rangeClosed(0, 9000)
                                .mapToLong(quotes::sum)
                                .max()
                                .orElseThrow())
                        .get())
                .isEqualTo(40_504_500L);
    }

    @Test
    void taskThatAForkJoinThreadRunsOnTopOfABodyIsNoCycle() {
        body.next(() ->
                assertThat(ForkJoinTask.adapt(() -> quotes.quote("A")).invoke()).isEqualTo(2));

        assertThat(List.of(quotes.quote("A"), quotes.quote("A"))).containsOnly(1);
    }
}

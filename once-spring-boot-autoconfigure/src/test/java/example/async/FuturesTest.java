package example.async;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.once.Once;
import dev.once.OnceCache;
import dev.once.OnceException;
import example.support.Apps;
import example.support.Gc;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Task;
import example.support.Tenant;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;

class FuturesTest {

    private static final Duration LIMIT = Duration.ofSeconds(30);

    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), OnceTicker.class, OnceExecutor.class, Tenant.class, Sources.class, Remote.class);
    private final Remote remote = context.getBean(Remote.class);
    private final List<CompletableFuture<String>> runs = context.getBean(Sources.class).runs;
    private final OnceTicker ticker = context.getBean(OnceTicker.class);
    private final OnceExecutor executor = context.getBean(OnceExecutor.class);

    static class Sources {

        final List<CompletableFuture<String>> runs = new CopyOnWriteArrayList<>();

        CompletableFuture<String> next() {
            CompletableFuture<String> run = new CompletableFuture<>();
            runs.add(run);
            return run;
        }
    }

    static class Remote {

        @Autowired
        Sources sources;

        @Autowired
        ObjectProvider<Remote> self;

        @Once(unless = "#result == 'skip'")
        public CompletableFuture<String> fetch() {
            return sources.next();
        }

        @Once(ttl = "10m", refreshAfter = "8m", staleOnError = "1h")
        public CompletionStage<String> timed() {
            return sources.next().minimalCompletionStage();
        }

        @Once(maxWait = "20ms")
        public CompletableFuture<String> hasty() {
            return sources.next();
        }

        @Once(maxWait = "20ms", varyBy = "tenant")
        public CompletableFuture<String> perTenant() {
            return sources.next();
        }

        @Once(varyBy = "tenant")
        public CompletableFuture<String> blockedAtItsStart() throws InterruptedException {
            CompletableFuture<String> run = sources.next();
            new CountDownLatch(1).await();
            return run;
        }

        @Once
        public CompletableFuture<String> broken() throws IOException {
            throw new IOException();
        }

        @Once
        public CompletableFuture<String> loop() {
            return self.getObject().loop();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    @Test
    void outcomeIsStoredAndEachCallerHasItsOwnFuture() {
        CompletableFuture<String> first = remote.fetch();
        CompletableFuture<String> second = remote.fetch();
        runs.get(0).complete("a");
        first.obtrudeValue("tampered");

        assertThat(List.of(second.join(), remote.fetch().join())).containsOnly("a");
        assertThat(runs).hasSize(1);
        assertThat(Apps.counts(context, "remote", "fetch")).containsExactly(2L, 1L, 0L, 0L);
    }

    @Test
    void unlessSeesTheOutcomeAndNullIsOne() {
        remote.fetch();
        runs.get(0).complete("skip");
        remote.fetch();
        runs.get(1).complete(null);

        assertThat(remote.fetch()).isCompletedWithValue(null);
    }

    @Test
    void failedEntryIsGoneBeforeAnyoneHears() {
        CompletableFuture<String> first = remote.fetch();
        CompletableFuture<String> retried = remote.fetch().exceptionallyCompose(failure -> remote.fetch());
        IOException failure = new IOException();
        runs.get(0).completeExceptionally(failure);
        await().until(() -> runs.size() == 2);
        runs.get(1).complete("b");

        assertThatThrownBy(first::get).cause().isSameAs(failure);
        assertThat(retried).succeedsWithin(LIMIT).isEqualTo("b");
    }

    @Test
    void runThatHangsHoldsNoCallerWhoCancelled() {
        CompletableFuture<String> first = remote.fetch();
        CompletableFuture<String> joined = remote.fetch();
        WeakReference<Object> gone = new WeakReference<>(joined);
        joined.cancel(true);
        joined = null;

        Gc.until(() -> gone.get() == null);
        runs.get(0).complete("a");
        assertThat(first).isCompletedWithValue("a");
    }

    @Test
    void bodyThatThrowsReachesItsCallerAsThrown() {
        assertThatThrownBy(remote::broken).isInstanceOf(IOException.class);
    }

    @Test
    void oneCallersCancellationReachesNoOther() {
        CompletableFuture<String> first = remote.fetch();
        CompletableFuture<String> second = remote.fetch();
        first.cancel(true);
        runs.get(0).complete("a");

        assertThat(second).succeedsWithin(LIMIT).isEqualTo("a");
    }

    @Test
    void whenAllHaveCancelledTheRunIsCancelledAndTheNextCallStartsAnew() {
        List.of(remote.fetch(), remote.fetch()).forEach(future -> future.cancel(true));

        assertThat(runs.get(0)).isCancelled();
        assertThat(remote.fetch()).isNotDone();
        assertThat(runs).hasSize(2);
        assertThat(Apps.counts(context, "remote", "fetch")).containsExactly(1L, 1L, 0L, 0L);
    }

    @Test
    void flushDuringTheRunDiscardsItsOutcome() {
        CompletableFuture<String> first = remote.fetch();
        context.getBean(OnceCache.class).flush();
        runs.get(0).complete("old");

        assertThat(first).isCompletedWithValue("old");
        assertThat(remote.fetch()).isNotDone();
    }

    @Test
    void refreshAndStaleAnswersWork() throws Exception {
        remote.timed();
        runs.get(0).complete("a");
        ticker.advance("8m");
        assertThat(remote.timed()).isCompletedWithValue("a");
        executor.drain();
        runs.get(1).complete("b");
        ticker.advance("10m");

        CompletionStage<String> stale = remote.timed();
        runs.get(2).completeExceptionally(new IOException());
        assertThat(stale).isCompletedWithValue("b");
    }

    @Test
    void waiterTakesOverAfterMaxWait() {
        CompletableFuture<String> slow = remote.hasty();
        CompletableFuture<String> waiter = remote.hasty();
        ticker.advance("20ms");
        await().until(() -> runs.size() == 2);
        runs.get(1).complete("new");
        runs.get(0).complete("old");

        assertThat(List.of(slow.join(), waiter.join(), remote.hasty().join())).containsExactly("old", "new", "new");
    }

    @Test
    void waiterDoesNotRunTheBodyOnAThreadThatLacksItsTenant() {
        Tenant tenant = context.getBean(Tenant.class);
        tenant.as("acme", remote::perTenant);
        CompletableFuture<String> waiter = tenant.as("acme", remote::perTenant);
        int asked = tenant.timesAsked();
        ticker.advance("20ms");
        await().until(() -> tenant.timesAsked() > asked);

        assertThat(runs).hasSize(1);
        runs.get(0).complete("acme's");
        assertThat(waiter).succeedsWithin(LIMIT).isEqualTo("acme's");
    }

    @Test
    void waiterThatCannotTakeOverFromAnInterruptedRunnerFails() throws Exception {
        Tenant tenant = context.getBean(Tenant.class);
        Supplier<CompletableFuture<String>> call = () -> {
            try {
                return remote.blockedAtItsStart();
            } catch (InterruptedException e) {
                return CompletableFuture.failedFuture(e);
            }
        };
        Task<?> runner = Task.start(() -> tenant.as("acme", call));
        await().until(() -> runs.size() == 1);
        CompletableFuture<String> waiter = tenant.as("acme", call);
        runner.interrupt();

        assertThat(waiter)
                .failsWithin(LIMIT)
                .withThrowableThat()
                .withCauseInstanceOf(OnceException.class)
                .withMessageContaining("lost the run that it had joined");
        assertThat(runs).hasSize(1);
    }

    @Test
    void joinedCallersAreAnsweredWhileTheFirstOnesContinuationBlocks() throws Exception {
        CompletableFuture<String> first = remote.fetch();
        CompletableFuture<String> joined = remote.fetch();
        CompletableFuture<String> both = first.thenApply(own -> own + joined.join());
        Task.start(() -> runs.get(0).complete("a")).get();

        assertThat(both).isCompletedWithValue("aa");
    }

    @Test
    void cycleFails() {
        assertThat(remote.loop())
                .failsWithin(Duration.ZERO)
                .withThrowableThat()
                .withRootCauseInstanceOf(OnceException.class);
    }

    @Test
    void joinedCallerNeverContinuesOnAThreadWithAnothersTenant() {
        Tenant tenant = context.getBean(Tenant.class);
        remote.fetch();
        CompletableFuture<String> seen = remote.fetch().thenApply(any -> String.valueOf(tenant.current()));
        CompletableFuture<String> heard = new CompletableFuture<>();
        seen.thenAccept(heard::complete);
        tenant.as("the runner's", () -> runs.get(0).complete("a"));

        assertThat(heard).succeedsWithin(LIMIT).isEqualTo("null");
    }

    @Test
    void manyJoinedCallersMayBlockOnAnotherRun() {
        remote.fetch();
        remote.timed();
        CountDownLatch blocked = new CountDownLatch(300);
        List<CompletableFuture<String>> callers = Stream.generate(
                        () -> remote.fetch().thenApply(any -> {
                            CompletableFuture<String> next = remote.timed().toCompletableFuture();
                            blocked.countDown();
                            return next.join();
                        }))
                .limit(300)
                .toList();
        runs.get(0).complete("a");
        await().atMost(LIMIT).until(() -> blocked.getCount() == 0);
        runs.get(1).complete("b");

        callers.forEach(caller -> assertThat(caller).succeedsWithin(LIMIT).isEqualTo("b"));
    }
}

package example.expiry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Body;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.security.access.AccessDeniedException;

@ExtendWith(OutputCaptureExtension.class)
class TimeTest {

    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), Body.class, OnceTicker.class, OnceExecutor.class, Rates.class, Audit.class);
    private final Rates rates = context.getBean(Rates.class);
    private final Body body = context.getBean(Body.class);
    private final OnceTicker ticker = context.getBean(OnceTicker.class);
    private final OnceExecutor executor = context.getBean(OnceExecutor.class);
    private final OnceCache cache = context.getBean(OnceCache.class);

    static class Rates {

        @Autowired
        Body body;

        @Once(ttl = "10m")
        public int expiring(String currency) {
            return body.run();
        }

        @Once(ttl = "10m", refreshAfter = "8m")
        public int ahead(List<String> currencies) {
            return body.run();
        }

        @Once(ttl = "10m", staleOnError = "1h")
        public int lasting() {
            return body.run();
        }

        @Once(ttl = "9999999999d", staleOnError = "9999999999d")
        public int eternal(int id) {
            return body.run();
        }
    }

    /** Its pointcut binds an argument, which needs the invocation on the thread. */
    @Aspect
    @EnableAspectJAutoProxy
    static class Audit {

        final List<Object> seen = new CopyOnWriteArrayList<>();

        @Around("execution(* ahead(..)) && args(currencies)")
        Object around(ProceedingJoinPoint point, List<String> currencies) throws Throwable {
            seen.add(currencies);
            return point.proceed();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private int ahead() {
        return rates.ahead(List.of("EUR"));
    }

    @Test
    void ttlCountsFromTheEndOfTheRunAndHitsDoNotExtendIt() {
        rates.expiring("USD");
        body.next(() -> ticker.advance("5m"));
        rates.expiring("EUR");
        ticker.advance("599999ms");

        assertThat(rates.expiring("EUR")).isEqualTo(2);
        assertThat(cache.count()).isOne();
        ticker.advance("1ms");
        assertThat(rates.expiring("EUR")).isEqualTo(3);
    }

    @Test
    void hugeDurationsDoNotOverflow() {
        List.of(1, 2).forEach(rates::eternal);
        ticker.advance("3650d");

        assertThat(List.of(rates.eternal(1), rates.eternal(2))).containsExactly(1, 2);
    }

    @Test
    void pastRefreshAfterCallsGetTheStoredValueAndOneBackgroundRunReplacesIt() throws Exception {
        ahead();
        ticker.advance("479s");
        ahead();
        assertThat(executor.drain()).isZero();
        ticker.advance("1s");

        assertThat(List.of(ahead(), ahead(), ahead())).containsOnly(1);
        assertThat(executor.drain()).isOne();
        ticker.advance("7m");
        assertThat(ahead()).isEqualTo(2);
        assertThat(context.getBean(Audit.class).seen)
                .as("the user's aspect ran in the background too")
                .hasSize(2);
        assertThat(Apps.counts(context, "rates", "ahead")).containsExactly(5L, 1L, 0L, 0L);
    }

    @Test
    void failedRefreshKeepsTheValueAndBacksOffLongerEachTime(CapturedOutput output) throws Exception {
        ahead();
        ticker.advance("8m");
        List<Integer> tries = new ArrayList<>();
        for (int second = 0; second < 16; second++) {
            assertThat(ahead()).isEqualTo(1);
            body.failNext(new IllegalStateException("s3cret"));
            if (executor.drain() > 0) {
                tries.add(second);
            }
            ticker.advance("1s");
        }

        assertThat(tries).containsExactly(0, 1, 3, 7, 15);
        assertThat(output.getAll())
                .containsOnlyOnce("rates.ahead failed to refresh")
                .doesNotContain("s3cret");
    }

    @Test
    void flushDuringARefreshDiscardsIt() throws Exception {
        ahead();
        ticker.advance("8m");
        ahead();
        body.next(cache::flush);
        executor.drain();

        assertThat(ahead()).isEqualTo(3);
    }

    @Test
    void refreshStoresNothingIfTheCallerChangedItsArguments() throws Exception {
        ahead();
        for (boolean beforeTheRun : List.of(true, false)) {
            ticker.advance(beforeTheRun ? "8m" : "1m");
            List<String> argument = new ArrayList<>(List.of("EUR"));
            rates.ahead(argument);
            if (beforeTheRun) {
                argument.add("USD");
            } else {
                body.next(() -> argument.add("USD"));
            }
            assertThat(executor.drain()).isOne();
            assertThat(ahead()).isEqualTo(1);
        }
    }

    @Test
    void fullExecutorFailsNoCall(CapturedOutput output) {
        ahead();
        ticker.advance("8m");
        executor.setFull(true);

        assertThat(ahead()).isEqualTo(1);
        assertThat(output.getAll()).contains("onceExecutor");
    }

    @Test
    void ownExecutorRunsTheRefreshAndStopsWithTheContext() {
        AtomicReference<Thread> thread = new AtomicReference<>();
        Apps.with(Body.class, OnceTicker.class, Rates.class).run(own -> {
            own.getBean(Rates.class).ahead(List.of());
            own.getBean(OnceTicker.class).advance("8m");
            own.getBean(Body.class).next(() -> thread.set(Thread.currentThread()));
            await().until(() -> own.getBean(Rates.class).ahead(List.of()) == 2);
            assertThat(own.getBeansOfType(Executor.class))
                    .as("Boot's own executor must not back off")
                    .isEmpty();
        });

        assertThat(thread.get().getName()).startsWith("once-refresh");
        await().until(() -> !thread.get().isAlive());
    }

    @Test
    void lastValueStandsInForAFailureAndTheNextTryBacksOff() {
        rates.lasting();
        ticker.advance("10m");
        body.failNext(new IOException());

        assertThat(List.of(rates.lasting(), rates.lasting())).containsOnly(1);
        assertThat(body.runs()).isEqualTo(2);
        ticker.advance("1s");
        assertThat(rates.lasting()).isEqualTo(3);
        assertThat(Apps.counts(context, "rates", "lasting")).containsExactly(0L, 2L, 2L, 0L);
    }

    @Test
    void waitersGetTheStaleAnswerToo() throws Exception {
        rates.lasting();
        ticker.advance("10m");
        Body.Gate gate = body.holdNext();
        Task<Integer> runner = Task.start(rates::lasting);
        gate.awaitEntered();
        Task<Integer> waiter = Task.waiting(rates::lasting);
        gate.fail(new IllegalStateException());

        assertThat(List.of(runner.get(), waiter.get())).containsOnly(1);
    }

    @Test
    void staleAnswersNeverHideARefusalOrAnError() {
        rates.lasting();
        ticker.advance("10m");

        for (Throwable failure : List.of(
                new AccessDeniedException("no"),
                new CompletionException(new AccessDeniedException("no")),
                new AssertionError())) {
            body.failNext(failure);
            assertThatThrownBy(rates::lasting).isSameAs(failure);
        }
    }

    @Test
    void staleValueEndsWithItsWindowOrAFlush() {
        for (Runnable end : List.<Runnable>of(() -> ticker.advance("1h"), cache::flush)) {
            rates.lasting();
            ticker.advance("10m");
            end.run();
            body.failNext(new IllegalStateException());
            assertThatIllegalStateException().isThrownBy(rates::lasting);
        }
    }
}

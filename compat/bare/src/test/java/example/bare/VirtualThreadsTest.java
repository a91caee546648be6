package example.bare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.springframework.boot.SpringApplication;

@EnabledForJreRange(min = JRE.JAVA_21, disabledReason = "This JDK has no virtual threads")
class VirtualThreadsTest {

    private static final int CALLERS = 100_000;

    @Test
    @Timeout(value = 5, unit = TimeUnit.MINUTES)
    void hundredThousandCallersOfOneKeyShareOneRun() throws Exception {
        try (var context = SpringApplication.run(BareApplication.class)) {
            Quotes quotes = context.getBean(Quotes.class);
            AtomicInteger runs = new AtomicInteger();
            CompletableFuture<UUID> answer = new CompletableFuture<>();
            Supplier<UUID> source = () -> {
                runs.incrementAndGet();
                return answer.join();
            };
            List<FutureTask<UUID>> calls = new ArrayList<>();
            List<Thread> threads = new ArrayList<>();
            for (int i = 0; i < CALLERS; i++) {
                calls.add(new FutureTask<>(() -> quotes.from("A", source)));
                threads.add(startVirtual(calls.get(i)));
            }

            // A caller that pinned its carrier would keep the others from getting this far.
            await().atMost(Duration.ofMinutes(2)).until(() -> threads.stream().allMatch(VirtualThreadsTest::isParked));
            UUID quote = UUID.randomUUID();
            answer.complete(quote);

            for (FutureTask<UUID> call : calls) {
                assertThat(call.get()).isSameAs(quote);
            }
            assertThat(runs).hasValue(1);
        }
    }

    @Test
    @Timeout(value = 5, unit = TimeUnit.MINUTES)
    void hundredThousandWaitersOfAHungRunShareTheOneThatTakesOver() throws Exception {
        try (var context = SpringApplication.run(BareApplication.class)) {
            Quotes quotes = context.getBean(Quotes.class);
            CompletableFuture<UUID> hung = new CompletableFuture<>();
            Thread runner = startVirtual(() -> quotes.hasty("A", hung::join));
            await().until(() -> hung.getNumberOfDependents() == 1);
            List<FutureTask<UUID>> calls = new ArrayList<>();
            for (int i = 0; i < CALLERS; i++) {
                calls.add(new FutureTask<>(() -> quotes.hasty("A", UUID::randomUUID)));
                startVirtual(calls.get(i));
            }

            UUID quote = calls.get(0).get();
            for (FutureTask<UUID> call : calls) {
                assertThat(call.get()).isSameAs(quote);
            }
            hung.complete(UUID.randomUUID());
            runner.join();
            assertThat(quotes.hasty("A", UUID::randomUUID)).isSameAs(quote);
        }
    }

    private static boolean isParked(Thread thread) {
        Thread.State state = thread.getState();
        return state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
    }

    /** By reflection, since the sources are compiled for Java 17. */
    private static Thread startVirtual(Runnable task) throws ReflectiveOperationException {
        return (Thread)
                Thread.class.getMethod("startVirtualThread", Runnable.class).invoke(null, task);
    }
}

package example.support;

import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A call on a thread of its own. */
public final class Task<T> {

    private final FutureTask<T> result;
    private final Thread thread;

    private Task(String name, Callable<T> call) {
        result = new FutureTask<>(call);
        thread = new Thread(result, name);
        thread.setDaemon(true);
        thread.start();
    }

    public static <T> Task<T> start(Callable<T> call) {
        return new Task<>("task", call);
    }

    public static <T> Task<T> start(String name, Callable<T> call) {
        return new Task<>(name, call);
    }

    /** Starts a call, and returns when it waits for another caller's run. */
    public static <T> Task<T> waiting(Callable<T> call) {
        Task<T> task = start(call);
        await().pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofSeconds(30))
                .until(task::isWaiting);
        return task;
    }

    private boolean isWaiting() {
        return thread.getState() == Thread.State.TIMED_WAITING
                && Stream.of(thread.getStackTrace())
                        .anyMatch(frame -> frame.getClassName().endsWith("BlockingCaller")
                                && frame.getMethodName().equals("await"));
    }

    public T get() throws Exception {
        return result.get(30, TimeUnit.SECONDS);
    }

    public Throwable failure() {
        return catchThrowableOfType(ExecutionException.class, this::get).getCause();
    }

    public void interrupt() {
        thread.interrupt();
    }
}

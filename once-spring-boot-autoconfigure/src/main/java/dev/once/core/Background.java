package dev.once.core;

import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Threads for refreshes and timers. None starts before it is needed, and {@link #close()} ends them all. */
public final class Background implements AutoCloseable {

    private static final int THREADS = 8;
    private static final int QUEUE = 1_000;
    private static final int IDLE_SECONDS = 30;

    private final Supplier<@Nullable Executor> replacement;
    private final ThreadPoolExecutor pool;
    private final ScheduledThreadPoolExecutor timer;

    /** The supplier gives the application's own executor, if it has one. */
    public Background(String name, Supplier<@Nullable Executor> replacement) {
        this.replacement = replacement;
        pool = new ThreadPoolExecutor(
                THREADS, THREADS, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(QUEUE), threads(name));
        pool.allowCoreThreadTimeOut(true);
        timer = new ScheduledThreadPoolExecutor(1, threads(name + "-timer"), new ThreadPoolExecutor.DiscardPolicy());
        timer.setRemoveOnCancelPolicy(true);
    }

    /** Daemon threads that inherit nothing from whichever caller happens to start them. */
    public static ThreadFactory threads(String name) {
        AtomicInteger count = new AtomicInteger();
        // Weakly, since the JVM-wide instance outlives the application that happened to make it.
        WeakReference<ClassLoader> loader =
                new WeakReference<>(Thread.currentThread().getContextClassLoader());
        return task -> {
            Thread thread = new Thread(null, task, name + "-" + count.incrementAndGet(), 0, false);
            thread.setDaemon(true);
            thread.setContextClassLoader(loader.get());
            return thread;
        };
    }

    /** Runs a task soon, or throws {@link RejectedExecutionException}. */
    public void execute(Runnable task) {
        Objects.requireNonNullElse(replacement.get(), pool).execute(task);
    }

    /** Runs a task after a delay, on the timer's own thread only if the executor refuses it. */
    public Future<?> schedule(long nanos, Runnable task) {
        return timer.schedule(() -> executeOrRun(task), nanos, TimeUnit.NANOSECONDS);
    }

    /** Runs a task soon, or at once if the executor refuses it. */
    public void executeOrRun(Runnable task) {
        try {
            execute(task);
        } catch (RejectedExecutionException e) {
            task.run();
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
        pool.shutdownNow();
    }
}

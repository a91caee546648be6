package dev.once.core.support;

import java.lang.ref.WeakReference;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Threads for refreshes, for answering async callers, and for timers. None starts before it is needed. */
public final class BackgroundThreads implements AutoCloseable {

    private static final int REFRESH_THREADS = 8;
    private static final int REFRESH_QUEUE = 1_000;

    private static final int IDLE_SECONDS = 30;

    private final Supplier<@Nullable Executor> replacement;
    private final ThreadPoolExecutor refreshes;
    private final ThreadPoolExecutor callers;
    private final ScheduledThreadPoolExecutor timer;

    /** The supplier gives the application's own executor for refreshes, if it has one. */
    public BackgroundThreads(Supplier<@Nullable Executor> replacement) {
        this.replacement = replacement;
        refreshes = new ThreadPoolExecutor(
                REFRESH_THREADS,
                REFRESH_THREADS,
                IDLE_SECONDS,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(REFRESH_QUEUE),
                threads("once-refresh"));
        refreshes.allowCoreThreadTimeOut(true);
        ThreadFactory callerThreads = threads("once-async");
        // No bound and no queue: a caller's continuation may block on an answer that needs a thread here too.
        // And a caller is owed its answer even while the context closes.
        callers = new ThreadPoolExecutor(
                0,
                Integer.MAX_VALUE,
                IDLE_SECONDS,
                TimeUnit.SECONDS,
                new SynchronousQueue<>(),
                callerThreads,
                (task, closed) -> callerThreads.newThread(task).start());
        timer = new ScheduledThreadPoolExecutor(1, threads("once-timer"), new ThreadPoolExecutor.DiscardPolicy());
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

    /** Runs a refresh soon, or throws {@code RejectedExecutionException}. */
    public void refresh(Runnable task) {
        Objects.requireNonNullElse(replacement.get(), refreshes).execute(task);
    }

    /**
     * Runs work that a caller waits for, on a thread that holds nobody's user, request or transaction. That rules out
     * the application's executor, which may copy those from the submitting thread.
     */
    public void forCaller(Runnable task) {
        callers.execute(task);
    }

    /** As {@link #forCaller}, after a delay. */
    public Future<?> schedule(long nanos, Runnable task) {
        return timer.schedule(() -> forCaller(task), nanos, TimeUnit.NANOSECONDS);
    }

    @Override
    public void close() {
        timer.shutdownNow();
        refreshes.shutdownNow();
        callers.shutdown();
    }
}

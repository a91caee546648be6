package dev.once.integration.redis;

import dev.once.core.support.BackgroundThreads;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Runs the scripts for results on threads of its own, so that a caller can stop waiting whatever the client's time-outs
 * are. Only a command that was sent can tell of an outage: time in the queue is this node's own load.
 */
final class RedisWorkers {

    private static final int THREADS = 16;
    private static final int BACKLOG = 10_000;

    private final Set<Runnable> waiting = ConcurrentHashMap.newKeySet();
    private final AtomicInteger busy = new AtomicInteger();
    private final RedisScripts scripts;
    private final SyncHealth health;
    private final long timeout;
    private final ThreadPoolExecutor workers;
    private final ScheduledThreadPoolExecutor timer;
    private volatile long lastSent;

    RedisWorkers(RedisScripts scripts, SyncHealth health, ClusterSettings settings) {
        this.scripts = scripts;
        this.health = health;
        this.timeout = settings.timeout().toNanos();
        // No bound here: a refused store or release would leave its lease held. Requests stop at isOverloaded.
        workers = new ThreadPoolExecutor(
                THREADS,
                THREADS,
                30,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(),
                BackgroundThreads.threads("once-redis"));
        workers.allowCoreThreadTimeOut(true);
        timer = new ScheduledThreadPoolExecutor(1, BackgroundThreads.threads("once-redis-timer"));
        timer.setRemoveOnCancelPolicy(true);
    }

    /** Whether a new request would wait in vain: the queue is full, or every thread is stuck in the client. */
    boolean isOverloaded() {
        return workers.getQueue().size() >= BACKLOG
                || (busy.get() == THREADS && System.nanoTime() - lastSent > timeout);
    }

    /** The script's reply, however late it comes. A command that has not left within {@code patience} nanoseconds is dropped. */
    CompletableFuture<List<String>> send(
            long patience, RedisScripts.Script script, List<String> keys, Object... arguments) {
        long queued = System.nanoTime();
        CompletableFuture<List<String>> reply = new CompletableFuture<>();
        try {
            workers.execute(() -> {
                try {
                    if (System.nanoTime() - queued >= patience) {
                        throw new TimeoutException();
                    }
                    reply.complete(run(script, keys, arguments));
                } catch (TimeoutException | RuntimeException | Error e) {
                    reply.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException closed) {
            reply.completeExceptionally(closed);
        }
        return reply;
    }

    private List<String> run(RedisScripts.Script script, List<String> keys, Object[] arguments) {
        lastSent = System.nanoTime();
        busy.incrementAndGet();
        Future<?> alarm = after(timeout, () -> failed(new TimeoutException()));
        try {
            return scripts.run(script, keys, arguments);
        } catch (RuntimeException e) {
            // If the alarm has gone off, this is old news, and the node may be in sync again.
            if (alarm.cancel(false)) {
                failed(e);
            }
            throw e;
        } finally {
            alarm.cancel(false);
            busy.decrementAndGet();
        }
    }

    private void failed(Throwable cause) {
        if (!isClosed()) {
            health.failed(cause);
        }
    }

    /** Runs a short task after a delay, or at once if this is closed. */
    Future<?> after(long nanos, Runnable task) {
        CompletableFuture<Boolean> due = new CompletableFuture<>();
        due.thenRun(task);
        Runnable ring = () -> due.complete(true);
        waiting.add(ring);
        due.whenComplete((value, cancelled) -> waiting.remove(ring));
        try {
            Future<?> alarm = timer.schedule(ring, nanos, TimeUnit.NANOSECONDS);
            due.whenComplete((value, cancelled) -> alarm.cancel(false));
        } catch (RejectedExecutionException closed) {
            ring.run();
        }
        return due;
    }

    boolean isClosed() {
        return timer.isShutdown();
    }

    /** Sends what is queued for a moment longer. Waiting timers go off now, so that nobody waits for them in vain. */
    void close(Duration grace) {
        timer.shutdownNow();
        workers.shutdown();
        try {
            workers.awaitTermination(grace.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        workers.shutdownNow();
        waiting.forEach(Runnable::run);
    }
}

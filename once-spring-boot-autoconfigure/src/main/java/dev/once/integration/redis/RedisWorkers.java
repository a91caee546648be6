package dev.once.integration.redis;

import dev.once.core.support.BackgroundThreads;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Sends the scripts for results, a few at a time, so that a caller can stop waiting whatever the client's time-outs are. A
 * command that must queue, or whose client blocks, runs on a thread of this class.
 *
 * <p>Only a command that was sent can tell of an outage: time in the queue is this node's own load.
 */
final class RedisWorkers {

    private static final int THREADS = 16;
    private static final int BACKLOG = 10_000;

    private final Set<Alarm> waiting = ConcurrentHashMap.newKeySet();
    private final AtomicInteger underWay = new AtomicInteger();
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
        // An empty task that is mostly due before any alarm, so that setting one need not wake the timer's thread.
        long tick = Math.max(timeout / 2, TimeUnit.MILLISECONDS.toNanos(100));
        timer.scheduleWithFixedDelay(() -> {}, tick, tick, TimeUnit.NANOSECONDS);
    }

    /** Whether a new request would wait in vain: the queue is full, or every thread is stuck in the client. */
    boolean isOverloaded() {
        return workers.getQueue().size() >= BACKLOG
                || (underWay.get() >= THREADS && System.nanoTime() - lastSent > timeout);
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
                    reply.complete(start(script, keys, arguments).get());
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                    reply.completeExceptionally(e);
                } catch (ExecutionException | TimeoutException | RuntimeException | Error e) {
                    reply.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException closed) {
            reply.completeExceptionally(closed);
        }
        return reply;
    }

    /** As {@link #send}, and quicker. But the reply may complete on the client's own thread, which nothing may hold up. */
    CompletableFuture<List<String>> sendDirectly(
            long patience, RedisScripts.Script script, List<String> keys, Object... arguments) {
        return scripts.blocks() || patience <= 0 || underWay.get() >= THREADS || isClosed()
                ? send(patience, script, keys, arguments)
                : start(script, keys, arguments);
    }

    private CompletableFuture<List<String>> start(RedisScripts.Script script, List<String> keys, Object[] arguments) {
        lastSent = System.nanoTime();
        Future<?> alarm = after(timeout, () -> failed(new TimeoutException()));
        underWay.incrementAndGet();
        return scripts.start(script, keys, arguments).whenComplete((reply, failure) -> {
            underWay.decrementAndGet();
            // If the alarm has gone off, this is old news, and the node may be in sync again.
            if (alarm.cancel(false) && failure != null) {
                failed(failure);
            }
        });
    }

    private void failed(Throwable cause) {
        if (!isClosed()) {
            health.failed(cause);
        }
    }

    /** Runs a short task after a delay, or at once if this is closed. */
    Future<?> after(long nanos, Runnable task) {
        Alarm alarm = new Alarm(task);
        waiting.add(alarm);
        try {
            alarm.scheduled = timer.schedule(alarm, nanos, TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException closed) {
            alarm.run();
        }
        return alarm;
    }

    /** No {@code CompletableFuture}, since nearly every alarm is cancelled, and that would fill in a stack trace each time. */
    private final class Alarm extends FutureTask<Boolean> {

        private volatile @Nullable Future<?> scheduled;

        Alarm(Runnable task) {
            super(task, true);
        }

        @Override
        protected void done() {
            waiting.remove(this);
            Future<?> timed = scheduled;
            if (timed != null) {
                timed.cancel(false);
            }
        }
    }

    boolean isClosed() {
        return timer.isShutdown();
    }

    /** Sends what is queued, and awaits replies, for a moment longer. Waiting timers go off now, so that nobody waits for them in vain. */
    void close(Duration grace) {
        timer.shutdownNow();
        workers.shutdown();
        try {
            long deadline = System.nanoTime() + grace.toNanos();
            workers.awaitTermination(grace.toNanos(), TimeUnit.NANOSECONDS);
            while (underWay.get() > 0 && System.nanoTime() - deadline < 0) {
                Thread.sleep(1);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        workers.shutdownNow();
        waiting.forEach(Runnable::run);
    }
}

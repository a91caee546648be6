package dev.once.cluster;

import dev.once.support.BackgroundThreads;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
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
import java.util.stream.Stream;
import org.springframework.core.io.ClassPathResource;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.data.redis.core.script.RedisScript;

/** Runs the scripts on threads of its own, so that a caller can stop waiting whatever the client's time-outs are. */
final class RedisScripts {

    /** The scripts, which are part of the stored format. */
    enum Script {
        SYNC,
        ACQUIRE,
        STORE,
        LEASE
    }

    private static final int THREADS = 16;
    private static final int QUEUE = 10_000;

    private final Map<Script, RedisScript<?>> scripts = new EnumMap<>(Script.class);
    private final Set<Runnable> waiting = ConcurrentHashMap.newKeySet();
    private final StringRedisTemplate template;
    private final SyncHealth health;
    private final ThreadPoolExecutor workers;
    private final ScheduledThreadPoolExecutor timer;

    RedisScripts(RedisConnectionFactory factory, SyncHealth health) {
        this.template = new StringRedisTemplate(factory);
        this.health = health;
        for (Script script : Script.values()) {
            ClassPathResource source =
                    new ClassPathResource(script.name().toLowerCase(Locale.ROOT) + ".lua", RedisScripts.class);
            scripts.put(script, RedisScript.of(source, List.class));
        }
        workers = new ThreadPoolExecutor(
                THREADS,
                THREADS,
                30,
                TimeUnit.SECONDS,
                new LinkedBlockingQueue<>(QUEUE),
                BackgroundThreads.threads("once-redis"));
        workers.allowCoreThreadTimeOut(true);
        timer = new ScheduledThreadPoolExecutor(1, BackgroundThreads.threads("once-redis-timer"));
        timer.setRemoveOnCancelPolicy(true);
    }

    /** The script's reply, however late it comes. */
    CompletableFuture<List<String>> send(Script script, List<String> keys, Object... arguments) {
        Object[] texts = Stream.of(arguments).map(String::valueOf).toArray();
        CompletableFuture<List<String>> reply = new CompletableFuture<>();
        try {
            workers.execute(() -> {
                try {
                    List<?> values =
                            (List<?>) template.execute(Objects.requireNonNull(scripts.get(script)), keys, texts);
                    reply.complete(Objects.requireNonNull(values).stream()
                            .map(String::valueOf)
                            .toList());
                } catch (RuntimeException | Error e) {
                    reply.completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException e) {
            reply.completeExceptionally(e);
        }
        return reply;
    }

    /** A copy of a future that fails after a time. Its failure, of either kind, puts the node out of sync. */
    <T> CompletableFuture<T> within(long nanos, CompletableFuture<T> future) {
        CompletableFuture<T> limited = future.copy();
        Future<?> alarm = after(nanos, () -> limited.completeExceptionally(new TimeoutException()));
        return limited.whenComplete((value, failure) -> {
            alarm.cancel(false);
            if (failure != null && !timer.isShutdown()) {
                health.failed(failure);
            }
        });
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

    /** Runs a task that may block on the client. */
    void execute(Runnable task) {
        workers.execute(task);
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

package dev.once.cluster;

import dev.once.core.control.DefaultOnceCache;
import dev.once.support.BackgroundThreads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** One thread that sends the outbox and reads the control hash: when prompted, and at the sync interval. */
final class SyncLoop {

    /** How soon a node that is out of sync tries again, unless the interval is shorter. */
    private static final Duration RETRY = Duration.ofSeconds(1);

    /** The first sync also loads the client and connects. */
    private static final Duration FIRST_TIMEOUT = Duration.ofSeconds(10);

    private final String node = UUID.randomUUID().toString();
    private final Semaphore prompted = new Semaphore(0);
    private final NodeState self;
    private final RedisScripts redis;
    private final DefaultOnceCache cache;
    private final SyncPromptListener prompts;
    private final Thread thread;
    private CompletableFuture<List<String>> lastReply = CompletableFuture.completedFuture(List.of());

    SyncLoop(NodeState self, RedisScripts redis, RedisConnectionFactory factory, DefaultOnceCache cache) {
        this.self = self;
        this.redis = redis;
        this.cache = cache;
        this.prompts = new SyncPromptListener(factory, self.settings().channel(), node, prompted::release);
        this.thread = BackgroundThreads.threads("once-sync").newThread(this::loop);
    }

    /** Syncs once on this thread, so that the node has the cluster's switches before it serves. */
    void start() {
        try {
            sync(Collections.max(List.of(FIRST_TIMEOUT, self.settings().timeout())));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        thread.start();
    }

    /** Asks for a sync now. A node that is out of sync keeps to its pace, so that flushes do not hammer a dead Redis. */
    void prompt() {
        if (self.health().isInSync()) {
            prompted.release();
        }
    }

    void stop() {
        thread.interrupt();
        try {
            // Unsubscribing waits for a Redis that may be cut off.
            redis.execute(prompts::close);
        } catch (RejectedExecutionException e) {
            prompts.close();
        }
    }

    private void loop() {
        long interval = self.settings().syncInterval().toNanos();
        long last = System.nanoTime();
        try {
            while (!redis.isClosed()) {
                long left = interval - (System.nanoTime() - last);
                boolean due = prompted.tryAcquire(Math.min(left, RETRY.toNanos()), TimeUnit.NANOSECONDS)
                        || System.nanoTime() - last >= interval
                        || !self.health().isInSync();
                if (due) {
                    prompted.drainPermits();
                    last = System.nanoTime();
                    sync(self.settings().timeout());
                }
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private void sync(Duration timeout) throws InterruptedException {
        try {
            // One at a time: a client that is cut off queues commands, and would send them all later.
            redis.within(timeout.toNanos(), lastReply.exceptionally(failure -> List.of()))
                    .get();
            Map<String, Outbox.Pending> sent = self.outbox().take();
            lastReply =
                    redis.send(RedisScripts.Script.SYNC, List.of(self.settings().controlKey()), arguments(sent));
            List<String> reply = redis.within(timeout.toNanos(), lastReply).get();
            Map<String, String> state = new HashMap<>();
            for (int i = 0; i + 1 < reply.size(); i += 2) {
                state.put(reply.get(i), reply.get(i + 1));
            }
            self.state().apply(state, sent, cache);
            self.health().synced();
            sent.forEach(self.state()::confirm);
            prompts.subscribe(redis);
            if (self.outbox().size() > 0) {
                prompt();
            }
        } catch (ExecutionException counted) {
            self.health().syncFailed();
        } catch (RuntimeException e) {
            if (!redis.isClosed()) {
                self.health().failed(e);
            }
        }
    }

    private Object[] arguments(Map<String, Outbox.Pending> sent) {
        List<Object> arguments = new ArrayList<>(List.of(self.settings().channel(), node, UUID.randomUUID()));
        sent.forEach((field, pending) -> {
            long over = pending.onlyIfAbsent() ? 0 : self.state().version(field).number();
            arguments.addAll(List.of(field, pending.isSwitch() ? over : "*", pending.payload()));
        });
        return arguments.toArray();
    }
}

package dev.once.cluster;

import dev.once.core.control.DefaultOnceCache;
import dev.once.support.BackgroundThreads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/**
 * Sends the outbox and reads the control hash: when prompted, and at the sync interval. It shares no thread with the
 * results, whose commands may be stuck on another shard.
 */
final class SyncLoop {

    /** How soon a node that is out of sync tries again, unless the interval is shorter. */
    private static final Duration RETRY = Duration.ofSeconds(1);

    /** The first sync also loads the client and connects. */
    private static final Duration FIRST_TIMEOUT = Duration.ofSeconds(10);

    /** How long a receipt outlasts the syncs that renew it. A node that is away for longer repeats its flushes. */
    private static final Duration RECEIPT_GRACE = Duration.ofHours(1);

    private final String node = UUID.randomUUID().toString();
    private final Semaphore prompted = new Semaphore(0);
    private final Receipts receipts = new Receipts();
    private final ExecutorService sender =
            Executors.newSingleThreadExecutor(BackgroundThreads.threads("once-sync-redis"));
    private final NodeState self;
    private final RedisScripts scripts;
    private final DefaultOnceCache cache;
    private final SyncPromptListener prompts;
    private final Thread thread;
    private CompletableFuture<List<String>> lastReply = CompletableFuture.completedFuture(List.of());

    SyncLoop(NodeState self, RedisScripts scripts, RedisConnectionFactory factory, DefaultOnceCache cache) {
        this.self = self;
        this.scripts = scripts;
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

    /** Asks for a sync now. A node whose syncs fail keeps to its pace, so that flushes do not hammer a dead Redis. */
    void prompt() {
        if (!self.health().hasSyncFailed()) {
            prompted.release();
        }
    }

    void stop() {
        sender.shutdownNow();
        thread.interrupt();
        prompts.close(self.settings().timeout());
    }

    private void loop() {
        long interval = self.settings().syncInterval().toNanos();
        long last = System.nanoTime();
        try {
            while (!sender.isShutdown()) {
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
            lastReply.exceptionally(failure -> List.of()).get(timeout.toNanos(), TimeUnit.NANOSECONDS);
            Map<String, Outbox.Pending> sent = self.outbox().take();
            long receipt = receipts.issue(sent);
            Object[] arguments = arguments(sent, receipt);
            lastReply = CompletableFuture.supplyAsync(
                    () -> scripts.run(RedisScripts.Script.SYNC, self.settings().syncKeys(node), arguments), sender);
            apply(lastReply.get(timeout.toNanos(), TimeUnit.NANOSECONDS), sent, receipt);
            prompts.subscribe();
            if (self.outbox().size() > 0) {
                prompt();
            }
        } catch (ExecutionException | TimeoutException | RuntimeException e) {
            if (!sender.isShutdown()) {
                self.health().syncFailed(e);
            }
        }
    }

    private void apply(List<String> reply, Map<String, Outbox.Pending> sent, long receipt) {
        Map<String, String> state = new HashMap<>();
        for (int i = 2; i + 1 < reply.size(); i += 2) {
            state.put(reply.get(i), reply.get(i + 1));
        }
        long found = Long.parseLong(reply.get(0));
        if (found < receipts.expected()) {
            // Queued before the generations move, so that no call reads a value that a lost flush had removed.
            receipts.rewind(found).forEach(self.outbox()::repeatFlush);
            // The counts come from another history, so they cannot show that a change was only this node's own.
            self.state().apply(state, Map.of(), cache);
            self.health().synced();
        } else {
            self.state().apply(state, sent, cache);
            self.health().synced();
            receipts.confirmed(sent, receipt);
            sent.forEach(self.state()::confirm);
        }
        if (Boolean.parseBoolean(reply.get(1))) {
            prompts.warn("Redis refused PUBLISH");
        }
    }

    private Object[] arguments(Map<String, Outbox.Pending> sent, long receipt) {
        List<Object> arguments = new ArrayList<>(List.of(
                self.settings().channel(),
                node,
                UUID.randomUUID(),
                receipts.expected(),
                receipt,
                self.settings().syncInterval().plus(RECEIPT_GRACE).toMillis()));
        sent.forEach((field, pending) -> {
            long over = Objects.requireNonNullElse(
                    pending.restoreOver(), self.state().version(field).number());
            arguments.addAll(List.of(field, pending.isSwitch() ? over : "*", pending.payload()));
        });
        return arguments.toArray();
    }
}

package dev.once.integration.redis;

import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.MethodCatalog;
import dev.once.core.support.BackgroundThreads;
import dev.once.integration.redis.sync.ControlState;
import dev.once.integration.redis.sync.FlushRecord;
import dev.once.integration.redis.sync.Outbox;
import dev.once.integration.redis.sync.Position;
import dev.once.integration.redis.sync.Receipts;
import dev.once.integration.redis.sync.RecordEntry;
import dev.once.integration.redis.sync.RecordReader;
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
import java.util.concurrent.atomic.AtomicReference;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/**
 * Sends the outbox and reads the control hash: when prompted, and at the sync interval. It shares no thread with the
 * results, whose commands may be stuck on another shard.
 */
final class SyncLoop {

    /** How soon a node that is out of sync tries again, unless the interval is shorter. */
    private static final Duration RETRY = Duration.ofSeconds(1);

    /** The least time between syncs that only other nodes' messages ask for. It bounds the load that writes put on Redis. */
    private static final Duration PACE = Duration.ofMillis(100);

    /** The first sync also loads the client and connects. */
    private static final Duration FIRST_TIMEOUT = Duration.ofSeconds(10);

    /** How long a receipt outlasts the syncs that renew it. A node that is away for longer repeats its flushes. */
    private static final Duration RECEIPT_GRACE = Duration.ofHours(1);

    /** The most entries of the record in one reply, so that a node that is far behind gets each within the time-out. */
    private static final int PAGE = 5_000;

    /** The whole record twice over. A node that needs more is slower than the writers, and tries again later. */
    private static final int MAX_PAGES = 2 * FlushRecord.CAPACITY / PAGE + 4;

    /** What {@code sync.lua} returns. */
    private record Reply(
            long receipt, boolean publishRefused, long token, boolean more, String page, Map<String, String> control) {

        static Reply of(List<String> parts) {
            Map<String, String> control = new HashMap<>();
            for (int i = 5; i + 1 < parts.size(); i += 2) {
                control.put(parts.get(i), parts.get(i + 1));
            }
            return new Reply(
                    Long.parseLong(parts.get(0)),
                    Boolean.parseBoolean(parts.get(1)),
                    Long.parseLong(parts.get(2), 16),
                    Boolean.parseBoolean(parts.get(3)),
                    parts.get(4),
                    control);
        }
    }

    private final AtomicReference<CompletableFuture<Boolean>> next = new AtomicReference<>(new CompletableFuture<>());
    private final String node = UUID.randomUUID().toString();
    private final Semaphore prompted = new Semaphore(0);
    private final Semaphore hurried = new Semaphore(0);
    private final Receipts receipts = new Receipts();
    private final ExecutorService sender =
            Executors.newSingleThreadExecutor(BackgroundThreads.threads("once-sync-redis"));
    private final ClusterSettings settings;
    private final SyncHealth health;
    private final ControlState state;
    private final RedisScripts scripts;
    private final DefaultOnceCache cache;
    private final SyncPromptListener prompts;
    private final Thread thread;
    private CompletableFuture<List<String>> lastReply = CompletableFuture.completedFuture(List.of());

    SyncLoop(
            ClusterSettings settings,
            SyncHealth health,
            ControlState state,
            RedisScripts scripts,
            RedisConnectionFactory factory,
            DefaultOnceCache cache) {
        this.settings = settings;
        this.health = health;
        this.state = state;
        this.scripts = scripts;
        this.cache = cache;
        this.prompts = new SyncPromptListener(factory, settings.channel(), node, prompted::release);
        this.thread = BackgroundThreads.threads("once-sync").newThread(this::loop);
    }

    ClusterSettings settings() {
        return settings;
    }

    SyncHealth health() {
        return health;
    }

    ControlState state() {
        return state;
    }

    MethodCatalog catalog() {
        return cache.catalog();
    }

    /** Syncs once on this thread, so that the node has the cluster's switches before it serves. */
    void start() {
        try {
            sync(Collections.max(List.of(FIRST_TIMEOUT, settings.timeout())));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        thread.start();
    }

    /** Asks for a sync now. A node whose syncs fail keeps to its pace, so that flushes do not hammer a dead Redis. */
    void prompt() {
        if (!health.hasSyncFailed()) {
            hurried.release();
            prompted.release();
        }
    }

    /** Completes when a sync that begins after this call has ended, well or not. */
    CompletableFuture<Boolean> next() {
        CompletableFuture<Boolean> ended = Objects.requireNonNull(next.get());
        prompt();
        return ended;
    }

    void stop() {
        sender.shutdownNow();
        thread.interrupt();
        prompts.close(settings.timeout());
    }

    private void loop() {
        long interval = settings.syncInterval().toNanos();
        long last = System.nanoTime();
        try {
            while (!sender.isShutdown()) {
                long left = interval - (System.nanoTime() - last);
                boolean due = prompted.tryAcquire(Math.min(left, RETRY.toNanos()), TimeUnit.NANOSECONDS)
                        || System.nanoTime() - last >= interval
                        || !health.isInSync();
                if (due) {
                    long pause = Math.min(PACE.toNanos(), interval) - (System.nanoTime() - last);
                    if (hurried.tryAcquire(pause, TimeUnit.NANOSECONDS)) {
                        hurried.drainPermits();
                    }
                    prompted.drainPermits();
                    last = System.nanoTime();
                    sync(settings.timeout());
                }
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private void sync(Duration timeout) throws InterruptedException {
        CompletableFuture<Boolean> ended = next.getAndSet(new CompletableFuture<>());
        try {
            // One at a time: a client that is cut off queues commands, and would send them all later.
            lastReply.exceptionally(failure -> List.of()).get(timeout.toNanos(), TimeUnit.NANOSECONDS);
            exchange(timeout);
            prompts.subscribe();
            if (state.outbox().size() > 0) {
                prompt();
            }
        } catch (ExecutionException | TimeoutException | RuntimeException e) {
            if (!sender.isShutdown()) {
                health.syncFailed(e);
            }
        } finally {
            ended.complete(true);
        }
    }

    private void exchange(Duration timeout) throws InterruptedException, ExecutionException, TimeoutException {
        Map<String, Outbox.Pending> sent = state.outbox().take();
        long receipt = receipts.issue(sent);
        RecordReader record = new RecordReader(state.known().position());
        Reply first = send(arguments(sent, receipts.expected(), receipt, record), timeout);
        Reply last = first;
        for (int pages = 1; record.read(last.page(), Position.lastIn(last.control()), last.more()); pages++) {
            if (pages == MAX_PAGES) {
                throw new TimeoutException();
            }
            last = send(arguments(Map.of(), 0, 0, record), timeout);
        }
        if (first.receipt() < receipts.expected()) {
            // Queued before the generations move, so that no call reads a value that a lost flush had removed.
            receipts.rewind(first.receipt()).forEach(state.outbox()::repeatFlush);
            // The counts come from another history, so they cannot show that a change was only this node's own.
            state.apply(last.control(), record, Map.of(), first.token(), cache);
            health.synced();
        } else {
            state.apply(last.control(), record, sent, first.token(), cache);
            health.synced();
            receipts.confirmed(sent, receipt);
            sent.forEach(state::confirm);
        }
        if (first.publishRefused()) {
            prompts.warn("Redis refused PUBLISH");
        }
    }

    private Reply send(Object[] arguments, Duration timeout)
            throws InterruptedException, ExecutionException, TimeoutException {
        lastReply = CompletableFuture.supplyAsync(
                () -> scripts.run(RedisScripts.Script.SYNC, settings.syncKeys(node), arguments), sender);
        return Reply.of(lastReply.get(timeout.toNanos(), TimeUnit.NANOSECONDS));
    }

    private Object[] arguments(Map<String, Outbox.Pending> sent, long expected, long receipt, RecordReader record) {
        List<Object> arguments = new ArrayList<>(List.of(
                settings.channel(),
                node,
                UUID.randomUUID(),
                expected,
                receipt,
                settings.syncInterval().plus(RECEIPT_GRACE).toMillis(),
                record.number(),
                FlushRecord.CAPACITY,
                PAGE));
        sent.forEach((field, pending) -> {
            long over = Objects.requireNonNullElse(
                    pending.restoreOver(), state.known().version(field).number());
            arguments.addAll(List.of(
                    field,
                    pending.isSwitch() ? over : "*",
                    pending.payload(),
                    RecordEntry.format(field, pending.labels())));
        });
        return arguments.toArray();
    }
}

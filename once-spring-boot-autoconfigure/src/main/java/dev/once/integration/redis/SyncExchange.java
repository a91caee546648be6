package dev.once.integration.redis;

import dev.once.integration.redis.sync.ControlSnapshot;
import org.jspecify.annotations.Nullable;

import dev.once.core.control.DefaultOnceCache;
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
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** The commands of a sync, and what their replies do to this node. {@link SyncLoop} decides when, and only its thread comes here. */
final class SyncExchange {

    /** How long a receipt outlasts the syncs that renew it. A node that is away for longer repeats its flushes. */
    private static final Duration RECEIPT_GRACE = Duration.ofHours(1);

    /** The most entries of the record in one reply, so that a node that is far behind gets each within the time-out. */
    private static final int PAGE = 5_000;

    /** The whole record twice over. A node that needs more is slower than the writers, and tries again later. */
    private static final int MAX_PAGES = 2 * FlushRecord.CAPACITY / PAGE + 4;

    private final String node = UUID.randomUUID().toString();
    private final Receipts receipts = new Receipts();
    private final ExecutorService sender =
            Executors.newSingleThreadExecutor(BackgroundThreads.threads("once-sync-redis"));
    private final ClusterSettings settings;
    private final SyncHealth health;
    private final ControlState state;
    private final CrashFlushes crashFlushes;
    private final RedisScripts scripts;
    private final DefaultOnceCache cache;
    private final List<String> keys;
    private CompletableFuture<List<String>> lastReply = CompletableFuture.completedFuture(List.of());

    /** Where in the log this node read the hash that it knows. */
    private SyncReply.Head head = SyncReply.Head.NONE;

    /** The number in the log of a change of this node's that no message has told of, or 0. */
    private volatile long unannounced;

    SyncExchange(
            ClusterSettings settings,
            SyncHealth health,
            ControlState state,
            CrashFlushes crashFlushes,
            RedisScripts scripts,
            DefaultOnceCache cache) {
        this.settings = settings;
        this.health = health;
        this.state = state;
        this.crashFlushes = crashFlushes;
        this.scripts = scripts;
        this.cache = cache;
        this.keys = settings.syncKeys(node);
    }

    /** What this node's messages say. */
    String message() {
        return SyncPromptListener.LOGGED + node;
    }

    /** Whether Redis has held back the message for a change of this node's. A later full sync sends it. */
    boolean owesMessage() {
        return unannounced > 0;
    }

    /** Takes the changes that a message holds, and tells whether it could. That is no sync, since the message may be old. */
    boolean readMessage(String message) {
        ControlSnapshot known = state.known();
        return applyIfComplete(SyncReply.ofMessage(message, head, known.fields(), known.position().number()));
    }

    /** Reads only the log, and tells whether that was enough. It shows every change but those of earlier releases. */
    boolean readLog(Duration timeout) throws InterruptedException, ExecutionException, TimeoutException {
        long sent = System.nanoTime();
        ControlSnapshot known = state.known();
        List<String> parts = send(keys.subList(0, 4), List.of(head.number(), head.digest(), known.position().number(), PAGE), timeout);
        boolean enough = !parts.isEmpty() && applyIfComplete(SyncReply.of(parts, known.fields()));
        if (enough) {
            health.synced(sent);
        }
        return enough;
    }

    private boolean applyIfComplete(@Nullable SyncReply reply) {
        RecordReader record = new RecordReader(state.known().position());
        if (reply == null || record.read(reply.page(), Position.lastIn(reply.control()), false) || !record.isComplete()) {
            return false;
        }
        apply(reply, record, Map.of(), reply.token());
        return true;
    }

    /** Sends the outbox, and reads all changes. Tells whether Redis refused to publish. */
    boolean syncFully(Duration timeout) throws InterruptedException, ExecutionException, TimeoutException {
        long began = System.nanoTime();
        Map<String, Outbox.Pending> sent = state.outbox().take();
        long receipt = receipts.issue(sent);
        RecordReader record = new RecordReader(state.known().position());
        CrashFlushes.Registration registration = crashFlushes.due();
        SyncReply first = send(arguments(sent, receipts.expected(), receipt, record, registration), timeout);
        crashFlushes.registered(registration, began, first.vanished());
        SyncReply last = first;
        for (int pages = 1; record.read(last.page(), Position.lastIn(last.control()), last.more()); pages++) {
            if (pages == MAX_PAGES) {
                throw new TimeoutException();
            }
            last = send(arguments(Map.of(), 0, 0, record, CrashFlushes.Registration.UNCHANGED), timeout);
        }
        if (!sent.isEmpty() || first.vanished() > 0) {
            unannounced = first.head().number();
        }
        if (first.receipt() < receipts.expected()) {
            // Queued before the generations move, so that no call reads a value that a lost flush had removed.
            receipts.rewind(first.receipt()).forEach(state.outbox()::repeatFlush);
            // The counts come from another history, so they cannot show that a change was only this node's own.
            apply(last, record, Map.of(), first.token());
 health.synced(began);
        } else {
            apply(last, record, sent, first.token());
 health.synced(began);
            receipts.confirmed(sent, receipt);
            sent.forEach(state::confirm);
        }
        return first.publishRefused();
    }

    private void apply(SyncReply reply, RecordReader record, Map<String, Outbox.Pending> sent, long token) {
        // If this fails halfway, the next reply must be the whole hash.
        head = SyncReply.Head.NONE;
        state.apply(reply.control(), record, sent, token, cache);
        head = reply.head();
        if (head.announced() >= Math.min(unannounced, head.number())) {
            unannounced = 0;
 }
    }

    private SyncReply send(List<Object> arguments, Duration timeout)
            throws InterruptedException, ExecutionException, TimeoutException {
        return SyncReply.of(send(keys, arguments, timeout), state.known().fields());
    }

    private List<String> send(List<String> names, List<Object> arguments, Duration timeout)
            throws InterruptedException, ExecutionException, TimeoutException {
        // One at a time: a client that is cut off queues commands, and would send them all later.
        lastReply.exceptionally(failure -> List.of()).get(timeout.toNanos(), TimeUnit.NANOSECONDS);
        Supplier<CompletableFuture<List<String>>> command =
                () -> scripts.start(RedisScripts.Script.SYNC, names, arguments.toArray());
        lastReply = scripts.blocks()
                ? CompletableFuture.supplyAsync(command, sender).thenCompose(reply -> reply)
                : command.get();
        return lastReply.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
    }

    private List<Object> arguments(
            Map<String, Outbox.Pending> sent,
            long expected,
            long receipt,
            RecordReader record,
            CrashFlushes.Registration registration) {
        List<Object> arguments = new ArrayList<>(List.of(
                head.number(),
                head.digest(),
                record.number(),
                PAGE,
                settings.channel(),
                message(),
                node,
                UUID.randomUUID(),
                expected,
                receipt,
                settings.syncInterval().plus(RECEIPT_GRACE).toMillis(),
                FlushRecord.CAPACITY,
                registration.millis(),
                registration.fields()));
        sent.forEach((field, pending) -> arguments.addAll(List.of(
                field,
                pending.isSwitch()
                        ? Objects.requireNonNullElse(
                                pending.restoreOver(),
                                state.known().version(field).number())
                        : "*",
                pending.payload(),
                RecordEntry.format(field, pending.labels()))));
        return arguments;
    }

    void close() {
        sender.shutdownNow();
    }
}

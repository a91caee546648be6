package dev.once.integration.redis;

import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.MethodCatalog;
import dev.once.core.support.BackgroundThreads;
import dev.once.integration.redis.sync.ControlSnapshot;
import dev.once.integration.redis.sync.ControlState;
import dev.once.integration.redis.sync.SharedLabel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides when this node syncs: for its own changes, for other nodes' messages, and at the sync interval. It shares no thread
 * with the results, whose commands may be stuck on another shard.
 */
final class SyncLoop {

    /** How soon a node that is out of sync tries again, unless the interval is shorter. */
    private static final long RETRY = TimeUnit.SECONDS.toNanos(1);

    /** The least time between syncs that only other nodes' messages ask for, and between the messages themselves. */
    private static final long PACE = TimeUnit.MILLISECONDS.toNanos(100);

    /** The least time between syncs for own changes that nobody waits for, so that a burst of them shares one. */
    private static final long OWN_PACE = TimeUnit.MILLISECONDS.toNanos(25);

    /** More unread messages than this are left to a sync. */
    private static final int MAX_MESSAGES = 16;

    /** The first sync also loads the client and connects. */
    private static final Duration FIRST_TIMEOUT = Duration.ofSeconds(10);

    private final ClusterSettings settings;
    private final SyncHealth health;
    private final ControlState state;
    private final BusyTables busyTables;
    private final RedisScripts scripts;
    private final MethodCatalog catalog;
    private final SyncExchange exchange;
    private final Supplier<SyncPromptListener> listeners;
    private final Thread thread;
    private volatile SyncPromptListener prompts;
    private volatile boolean stopped;

    /** When the last sync began, and the last full one. Only the thread that syncs uses them. */
    private long last;

    private long lastFull;

    /** How long after the last sync somebody wants the next. Guarded by this, as are the fields below. */
    private long pause = Long.MAX_VALUE;

    private final Queue<String> messages = new ArrayDeque<>();
    private boolean fullWanted;
    private CompletableFuture<Boolean> next = new CompletableFuture<>();

    SyncLoop(
            ClusterSettings settings,
            SyncHealth health,
            ControlState state,
            CrashFlushes crashFlushes,
            BusyTables busyTables,
            RedisScripts scripts,
            DefaultOnceCache cache) {
        this.settings = settings;
        this.health = health;
        this.state = state;
        this.busyTables = busyTables;
        this.scripts = scripts;
        this.catalog = cache.catalog();
        this.exchange = new SyncExchange(settings, health, state, crashFlushes, scripts, cache);
        this.listeners =
                () -> new SyncPromptListener(scripts.factory(), settings.channel(), exchange.message(), this::heard);
        this.prompts = listeners.get();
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
        return catalog;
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

    /** Asks for a sync that sends the outbox. */
    void prompt() {
        wantUnlessFailing(OWN_PACE, true);
    }

    /** Wakes the thread, so that it waits no longer than until the held flushes of busy tables are due. */
    synchronized void promptForBusyTables() {
        notifyAll();
    }

    /** Asks for a sync at once, unless what depends on it is done already. */
    <T> CompletableFuture<T> hurry(CompletableFuture<T> awaited) {
        if (!awaited.isDone()) {
            wantUnlessFailing(0, true);
        }
        return awaited;
    }

    /** Completes when a sync that begins after this call has ended, well or not. */
    synchronized CompletableFuture<Boolean> next(boolean full) {
        wantUnlessFailing(0, full);
        return next;
    }

    /** A reading that holds those of this node's flushes that may reach these labels. Mostly there are none to wait for. */
    CompletableFuture<ControlSnapshot> withOwnFlushesOf(List<SharedLabel> labels) {
        busyTables.releaseIfRead(labels);
        return hurry(state.withOwnFlushesOf(labels));
    }

    boolean owesMessage() {
        return exchange.owesMessage();
    }

    void stop() {
        stopped = true;
        exchange.close();
        thread.interrupt();
        prompts.close(settings.timeout());
    }

    /** A node whose syncs fail keeps to its pace, so that flushes do not hammer a dead Redis. */
    private void wantUnlessFailing(long afterLast, boolean full) {
        if (!health.hasSyncFailed()) {
            want(afterLast, full);
        }
    }

    private synchronized void want(long afterLast, boolean full) {
        fullWanted |= full;
        if (afterLast < pause) {
            pause = afterLast;
            notifyAll();
        }
    }

    private synchronized void heard(String message) {
        boolean logged = message.startsWith(SyncPromptListener.LOGGED);
        if (logged && messages.size() < MAX_MESSAGES) {
            messages.add(message);
            notifyAll();
        } else {
            want(PACE, !logged);
        }
    }

    private void read(String message) {
        try {
            // The outbox goes first. It may restore a switch that Redis lost, which the message would move back.
            if (!health.isInSync() || state.outbox().size() > 0 || !exchange.readMessage(message)) {
                want(PACE, false);
            }
        } catch (RuntimeException | Error e) {
            health.syncFailed(e);
        }
    }

    private void loop() {
        try {
            while (!stopped) {
                String message = awaitTurn();
                if (message != null) {
                    read(message);
                } else {
                    sync(settings.timeout());
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Waits for a message to read, or gives {@code null} when a sync is due. */
    private synchronized @Nullable String awaitTurn() throws InterruptedException {
        while (true) {
            long now = System.nanoTime();
            long wanted = Math.min(pause, health.isInSync() ? Long.MAX_VALUE / 2 : RETRY) - (now - last);
            long left =
                    Math.min(wanted, Math.min(untilFull(now), health.hasSyncFailed() ? RETRY : busyTables.untilDue()));
            if (left <= 0 || !messages.isEmpty()) {
                return left <= 0 ? null : messages.poll();
            }
            // No longer, since a failed command for a result puts the node out of sync and wakes nobody.
            TimeUnit.NANOSECONDS.timedWait(this, Math.min(left, RETRY));
        }
    }

    private long untilFull(long now) {
        long interval = settings.syncInterval().toNanos();
        return (exchange.owesMessage() && !health.hasSyncFailed() ? Math.min(PACE, interval) : interval)
                - (now - lastFull);
    }

    private void sync(Duration timeout) throws InterruptedException {
        CompletableFuture<Boolean> ended;
        boolean full;
        synchronized (this) {
            ended = next;
            next = new CompletableFuture<>();
            full = fullWanted;
            fullWanted = false;
            pause = Long.MAX_VALUE;
        }
        last = System.nanoTime();
        try {
            busyTables.releaseIfDue();
            if (full
                    || !health.isInSync()
                    || untilFull(last) <= 0
                    || state.outbox().size() > 0
                    || !exchange.readLog(timeout)) {
                lastFull = last;
                if (exchange.syncFully(timeout)) {
                    prompts.warn("Redis refused PUBLISH");
                }
            }
            prompts.subscribe();
            if (state.outbox().size() > 0) {
                prompt();
            }
        } catch (ExecutionException | TimeoutException | RuntimeException | Error e) {
            // Also an Error, such as a full heap: without this thread the node would look in sync for ever.
            if (!stopped) {
                health.syncFailed(e);
                reconnect();
            }
        } finally {
            ended.complete(true);
        }
    }

    /** The subscription must follow a new master too. */
    private void reconnect() {
        if (scripts.reconnect()) {
            SyncPromptListener old = prompts;
            prompts = listeners.get();
            old.close(Duration.ZERO);
        }
    }
}

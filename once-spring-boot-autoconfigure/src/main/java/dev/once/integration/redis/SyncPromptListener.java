package dev.once.integration.redis;

import dev.once.core.support.BackgroundThreads;
import dev.once.core.support.Warnings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.Message;
import org.springframework.data.redis.connection.MessageListener;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.Subscription;
import org.springframework.data.redis.connection.SubscriptionListener;

/**
 * Listens on the channel. A message may be lost, so it is only a short cut to what a sync would bring. Spring's listener
 * container is not used, because it logs an error for each attempt where pub/sub is absent.
 */
final class SyncPromptListener implements MessageListener, SubscriptionListener {

    /** Opens the message of a node that keeps the log. Earlier releases send only their id. */
    static final String LOGGED = "log ";

    /** The pause after an attempt that failed, though a sync had just succeeded. */
    private static final long RETRY_SECONDS = 5;

    private final ThreadFactory threads = BackgroundThreads.threads("once-redis-listener");
    private final Warnings warnings = new Warnings("Once");
    private final CountDownLatch closed = new CountDownLatch(1);
    private final AtomicReference<@Nullable RedisConnection> blocked = new AtomicReference<>();
    private final RedisConnectionFactory factory;
    private final String channel;
    private final String ownMessage;

    /** Takes a message, or nothing if some may have been missed. */
 private final Consumer<String> prompt;

    private volatile @Nullable Thread listening;
    private volatile @Nullable Thread unsubscribing;
    private volatile boolean subscribed;

    SyncPromptListener(RedisConnectionFactory factory, String channel, String ownMessage, Consumer<String> prompt) {
        this.factory = factory;
        this.channel = channel;
        this.ownMessage = ownMessage;
        this.prompt = prompt;
    }

    /** Subscribes in the background, unless that is done or under way. */
    void subscribe() {
        if (listening == null && !isClosed()) {
            Thread thread = threads.newThread(this::listen);
            listening = thread;
            thread.start();
        }
    }

    private void listen() {
        subscribed = false;
        try {
            holdSubscription();
        } catch (IOException | RuntimeException e) {
            if (!subscribed && !isClosed()) {
                warn("cannot subscribe: " + RedisErrors.describe(e));
                awaitClose(RETRY_SECONDS);
            }
        }
        listening = null;
        if (subscribed) {
            // Messages may have been missed, and the sync subscribes again.
 prompt.accept("");
        }
    }

    /** Jedis blocks in {@code subscribe} until its connection ends. Lettuce returns, and reconnects by itself. */
    private void holdSubscription() throws IOException {
        RedisConnection connection = factory.getConnection();
        try {
            blocked.set(connection);
            connection.subscribe(this, channel.getBytes(StandardCharsets.UTF_8));
            blocked.set(null);
            awaitClose(Long.MAX_VALUE);
        } finally {
            blocked.set(null);
            release(connection);
        }
    }

    /**
     * Closing a {@code JedisConnection} whose subscription has ended sends UNSUBSCRIBE and leaves the reply unread. The
     * next to borrow it from the pool would get that reply for its own, so Jedis itself is closed instead. A pooled
     * client has taken its connection back already, and stays open.
     */
    private static void release(RedisConnection connection) throws IOException {
        if (!connection.getClass().getSimpleName().equals("JedisConnection")) {
            connection.close();
        } else if (connection.getNativeConnection() instanceof Closeable jedis
                && jedis.getClass().getSimpleName().equals("Jedis")) {
            jedis.close();
        }
    }

    void warn(String cause) {
        warnings.once(
                "pub/sub",
                "has no pub/sub (" + cause
                        + "), so a flush takes up to once.cluster.sync-interval to reach other nodes. "
                        + "Shorten that, or use a connection and an ACL that allow PUBLISH and SUBSCRIBE on "
                        + channel);
    }

    @Override
    public void onMessage(Message message, byte @Nullable [] pattern) {
        String text = new String(message.getBody(), StandardCharsets.UTF_8);
        if (!text.startsWith(ownMessage)) {
 prompt.accept(text);
        }
    }

    /** Also after each reconnect, when messages may have been missed. */
    @Override
    public void onChannelSubscribed(byte[] name, long count) {
        subscribed = true;
 prompt.accept("");
        unblock();
    }

    /**
     * Jedis hands the connection back to its pool next. The reply may overtake the sender, whose buffer then still holds the
     * command, and the next to borrow the connection would send it again.
     */
    @Override
    public void onChannelUnsubscribed(byte[] name, long count) {
        awaitEnd(unsubscribing, Duration.ofSeconds(1));
    }

    /** Waits no longer than {@code grace}, since unsubscribing needs a Redis that may be cut off. */
    void close(Duration grace) {
        closed.countDown();
        unblock();
        awaitEnd(listening, grace);
    }

    private static void awaitEnd(@Nullable Thread thread, Duration grace) {
        try {
            if (thread != null) {
                TimeUnit.NANOSECONDS.timedJoin(thread, grace.toNanos());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Ends a blocking subscription that is no longer wanted. Only once, since a second reply would stay unread. */
    private void unblock() {
        RedisConnection connection = subscribed && isClosed() ? blocked.getAndSet(null) : null;
        Subscription subscription = connection == null ? null : connection.getSubscription();
        if (subscription != null) {
            // A failure means that the connection is gone, and with it the subscription.
            Thread sender = threads.newThread(() -> CompletableFuture.runAsync(subscription::close, Runnable::run));
            unsubscribing = sender;
            sender.start();
        }
    }

    private boolean isClosed() {
        return closed.getCount() == 0;
    }

    private void awaitClose(long seconds) {
        try {
            closed.await(seconds, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}

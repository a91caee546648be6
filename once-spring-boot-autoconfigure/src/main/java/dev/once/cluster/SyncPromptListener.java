package dev.once.cluster;

import dev.once.support.BackgroundThreads;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.Message;
import org.springframework.data.redis.connection.MessageListener;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.SubscriptionListener;
import org.springframework.data.redis.listener.ChannelTopic;
import org.springframework.data.redis.listener.RedisMessageListenerContainer;

/** Listens on the channel. A message carries no change, since it may be lost: it only prompts a sync. */
final class SyncPromptListener implements MessageListener, SubscriptionListener {

    private final RedisConnectionFactory factory;
    private final String channel;
    private final String node;
    private final Runnable prompt;
    private final AtomicBoolean subscribing = new AtomicBoolean();
    private volatile @Nullable RedisMessageListenerContainer container;
    private volatile boolean closed;

    SyncPromptListener(RedisConnectionFactory factory, String channel, String node, Runnable prompt) {
        this.factory = factory;
        this.channel = channel;
        this.node = node;
        this.prompt = prompt;
    }

    /** Subscribes in the background, unless that is done. From then on the container and the client reconnect. */
    void subscribe(RedisScripts redis) {
        if (subscribing.compareAndSet(false, true)) {
            redis.execute(this::start);
        }
    }

    private void start() {
        RedisMessageListenerContainer fresh = new RedisMessageListenerContainer();
        ThreadFactory threads = BackgroundThreads.threads("once-redis-listener");
        fresh.setConnectionFactory(factory);
        fresh.setTaskExecutor(Runnable::run);
        fresh.setSubscriptionExecutor(task -> threads.newThread(task).start());
        fresh.addMessageListener(this, new ChannelTopic(channel));
        fresh.afterPropertiesSet();
        container = fresh;
        try {
            fresh.start();
        } catch (RuntimeException e) {
            // Syncs go on without prompts, and the next one tries again.
            stop(fresh);
            subscribing.set(false);
        }
        if (closed) {
            stop(fresh);
        }
    }

    @Override
    public void onMessage(Message message, byte @Nullable [] pattern) {
        if (!node.equals(new String(message.getBody(), StandardCharsets.UTF_8))) {
            prompt.run();
        }
    }

    /** Also after each reconnect, when messages may have been missed. */
    @Override
    public void onChannelSubscribed(byte[] name, long count) {
        prompt.run();
    }

    void close() {
        closed = true;
        RedisMessageListenerContainer running = container;
        if (running != null) {
            stop(running);
        }
    }

    private static void stop(RedisMessageListenerContainer running) {
        try {
            running.stop(() -> {});
        } catch (RuntimeException e) {
            // Its connection is gone, and with it the subscription.
            return;
        }
    }
}

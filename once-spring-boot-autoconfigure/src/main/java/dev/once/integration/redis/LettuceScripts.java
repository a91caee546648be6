package dev.once.integration.redis;

import dev.once.core.support.BackgroundThreads;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisNoScriptException;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.api.async.RedisScriptingAsyncCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.script.RedisScript;

/**
 * Runs scripts through Lettuce's asynchronous API, which needs no thread for each command.
 *
 * <p>It uses the application's shared connection, except under Sentinel. A master that is frozen closes no socket, so a
 * connection stays on it after a failover. There Once has a connection of its own, and opens another after each failed sync.
 */
final class LettuceScripts {

    /** {@code close} does nothing for the application's connection. */
    private record Connection(RedisScriptingAsyncCommands<byte[], byte[]> commands, Runnable close) {}

    private final ThreadFactory threads = BackgroundThreads.threads("once-redis-connect");
    private final LettuceConnectionFactory factory;
    private volatile CompletableFuture<Connection> connection = new CompletableFuture<>();
    private boolean closed;

    private LettuceScripts(LettuceConnectionFactory factory) {
        this.factory = factory;
        connect();
    }

    /** The scripts of a factory that is Lettuce's and keeps a connection open, or else {@code null}. */
    static @Nullable LettuceScripts of(RedisConnectionFactory factory) {
        return factory instanceof LettuceConnectionFactory lettuce
                        && (lettuce.isRedisSentinelAware() || lettuce.getShareNativeConnection())
                ? new LettuceScripts(lettuce)
                : null;
    }

    /** The reply completes on one of Lettuce's threads, which nothing may hold up. */
    CompletableFuture<List<String>> start(RedisScript<?> script, List<String> keys, Object[] arguments) {
        byte[][] names = bytes(keys.toArray());
        byte[][] values = bytes(arguments);
        return connection
                .thenCompose(open -> open.commands()
                        .<List<Object>>evalsha(script.getSha1(), ScriptOutputType.MULTI, names, values)
                        .exceptionallyCompose(failure -> failure instanceof RedisNoScriptException
                                ? open.commands()
                                        .eval(script.getScriptAsString(), ScriptOutputType.MULTI, names, values)
                                : CompletableFuture.failedStage(failure)))
                .thenApply(LettuceScripts::texts);
    }

    /** Connects again after a failure, and tells whether that may lead to another server. */
    synchronized boolean reconnect() {
        if (closed) {
            return false;
        }
        boolean ended = connection.isDone();
        if (ended) {
            CompletableFuture<Connection> old = connection;
            connection = new CompletableFuture<>();
            old.thenAccept(open -> open.close().run());
        }
        // An attempt that is under way may hang on the frozen master, so another joins it.
        if (ended || factory.isRedisSentinelAware()) {
            connect();
        }
        return factory.isRedisSentinelAware();
    }

    synchronized void close() {
        closed = true;
        connection.cancel(false);
        connection.thenAccept(open -> open.close().run());
    }

    private void connect() {
        CompletableFuture<Connection> wanted = connection;
        threads.newThread(() -> {
                    try {
                        Connection open = open();
                        if (!wanted.complete(open)) {
                            open.close().run();
                        }
                    } catch (RuntimeException | LinkageError e) {
                        wanted.completeExceptionally(e);
                    }
                })
                .start();
    }

    @SuppressWarnings("unchecked") // Spring's Lettuce connections all use byte arrays.
    private Connection open() {
        if (factory.isRedisSentinelAware()) {
            StatefulRedisConnection<byte[], byte[]> own =
                    ((RedisClient) factory.getRequiredNativeClient()).connect(ByteArrayCodec.INSTANCE);
            return new Connection(own.async(), own::closeAsync);
        }
        try (RedisConnection shared = factory.getConnection()) {
            return new Connection((RedisScriptingAsyncCommands<byte[], byte[]>) shared.getNativeConnection(), () -> {});
        }
    }

    private static byte[][] bytes(Object[] values) {
        byte[][] bytes = new byte[values.length][];
        Arrays.setAll(bytes, i -> String.valueOf(values[i]).getBytes(StandardCharsets.UTF_8));
        return bytes;
    }

    private static List<String> texts(List<Object> reply) {
        List<String> texts = new ArrayList<>(reply.size());
        reply.forEach(part -> texts.add(new String((byte[]) part, StandardCharsets.UTF_8)));
        return texts;
    }
}

package dev.once.cluster;

import dev.once.cluster.codec.ValueCodec;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A run's right to store one key. The scripts check its token, so each command is safe however late it arrives. */
final class Lease implements RemoteStore.Grant {

    private final long granted = System.nanoTime();
    private final NodeState node;
    private final RedisWorkers redis;
    private final MethodGroup method;
    private final Policy policy;
    private final ValueCodec values;
    private final List<String> keys;
    private final String token;
    private final long redisMillis;
    private @Nullable Future<?> renewal;
    private boolean held;

    /** {@code redisMillis} is Redis's clock at the grant. Expiry is worked out from it, so no node's clock matters. */
    Lease(
            NodeState node,
            RedisWorkers redis,
            MethodGroup method,
            Policy policy,
            ValueCodec values,
            List<String> keys,
            String token,
            long redisMillis) {
        this.node = node;
        this.redis = redis;
        this.method = method;
        this.policy = policy;
        this.values = values;
        this.keys = keys;
        this.token = token;
        this.redisMillis = redisMillis;
    }

    /** How long a lease may last from now on: never past {@code maxWait}. */
    static long millis(NodeState node, Policy policy, long elapsed) {
        long nanos = Math.min(node.settings().lease().toNanos(), Policy.nanos(policy.maxWait()) - elapsed);
        return nanos <= 0 ? 0 : Math.max(1, TimeUnit.NANOSECONDS.toMillis(nanos));
    }

    /** Keeps the lease alive until the run ends. A run that only read, or gave up waiting, holds none, and stores only where nothing is. */
    synchronized void hold() {
        held = true;
        if (!redis.isClosed()) {
            renewal = redis.after(node.settings().lease().toNanos() / 3, this::renew);
        }
    }

    private synchronized void renew() {
        long millis = millis(node, policy, System.nanoTime() - granted);
        if (held && millis > 0) {
            if (node.health().isInSync()) {
                send(RedisScripts.Script.LEASE, token, millis);
            }
            hold();
        }
    }

    @Override
    public void share(@Nullable Object value, long ageNanos, Runnable superseded) {
        String text;
        try {
            text = values.write(value);
        } catch (IllegalArgumentException e) {
            String reason = String.valueOf(e.getMessage());
            method.warnings().once(reason, "keeps a result on its node, because it " + reason);
            release();
            return;
        }
        end();
        long expiry = redisMillis
                + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - granted - ageNanos + Policy.nanos(policy.ttl()));
        send(RedisScripts.Script.STORE, token, text, expiry).thenAccept(reply -> {
            if (reply.get(0).equals("superseded")) {
                superseded.run();
            }
        });
    }

    @Override
    public void release() {
        if (end()) {
            send(RedisScripts.Script.LEASE, token, 0);
        }
    }

    private synchronized boolean end() {
        if (renewal != null) {
            renewal.cancel(false);
        }
        boolean was = held;
        held = false;
        return was;
    }

    private CompletableFuture<List<String>> send(RedisScripts.Script script, Object... arguments) {
        // By then the lease has lapsed anyway.
        return redis.send(node.settings().lease().toNanos(), script, keys, arguments);
    }
}

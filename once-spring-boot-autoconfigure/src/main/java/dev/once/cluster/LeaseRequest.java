package dev.once.cluster;

import dev.once.cluster.codec.ValueCodec;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One run's request to the cluster. It waits for one holder of the lease at most, and no longer than {@code maxWait}, so
 * that nodes never queue behind each other's runs that leave no value. It gives up on the first failure.
 */
final class LeaseRequest {

    private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long WARN_AFTER = TimeUnit.SECONDS.toNanos(30);

    private final CompletableFuture<RemoteStore.Grant> answer = new CompletableFuture<>();
    private final String token = UUID.randomUUID().toString();
    private final long began = System.nanoTime();
    private final NodeState node;
    private final RedisWorkers redis;
    private final MethodGroup method;
    private final Policy policy;
    private final ValueCodec values;
    private final RemoteStore.Purpose purpose;

    /** The checksum of a value that could not be read, which the script is to pass over. */
    private volatile String unreadable = "";

    /** The token of the run that this one waits for. */
    private volatile @Nullable String awaited;

    private volatile long pause = FIRST_PAUSE;

    LeaseRequest(
            NodeState node,
            RedisWorkers redis,
            MethodGroup method,
            Policy policy,
            ValueCodec values,
            RemoteStore.Purpose purpose) {
        this.node = node;
        this.redis = redis;
        this.method = method;
        this.policy = policy;
        this.values = values;
        this.purpose = purpose;
    }

    CompletableFuture<RemoteStore.Grant> answer() {
        return answer;
    }

    /** Asks when the keys are known. Waiting for them counts against the same time-out. */
    void begin(CompletableFuture<List<String>> keys) {
        long timeout = node.settings().timeout().toNanos();
        long asked = System.nanoTime();
        Future<?> alarm = redis.after(timeout, () -> answer.complete(RemoteStore.Grant.LOCAL));
        CompletableFuture<Boolean> replied = keys.thenCompose(known -> {
            if (answer.isDone()) {
                return CompletableFuture.completedFuture(true);
            }
            long sent = System.nanoTime();
            long due = purpose == RemoteStore.Purpose.REFRESH
                    ? Policy.nanos(policy.ttl()) - Policy.nanos(policy.refreshAfter())
                    : 0;
            long lease = purpose == RemoteStore.Purpose.READ ? 0 : Lease.millis(node, policy, 0);
            return redis.send(
                            timeout - (sent - asked),
                            RedisScripts.Script.ACQUIRE,
                            known,
                            token,
                            lease,
                            TimeUnit.NANOSECONDS.toMillis(due),
                            unreadable)
                    .thenApply(reply -> take(reply, known, sent));
        });
        replied.whenComplete((done, failure) -> {
            alarm.cancel(false);
            if (failure != null) {
                answer.complete(RemoteStore.Grant.LOCAL);
            }
        });
    }

    private boolean take(List<String> reply, List<String> keys, long sent) {
        String kind = reply.get(0);
        if (kind.equals("value")) {
            read(reply, keys, sent);
        } else if (kind.equals("held")
                && patience() > 0
                && (awaited == null || reply.get(2).equals(awaited))) {
            awaited = reply.get(2);
            waitForHolder(keys);
        } else {
            Lease lease = new Lease(node, redis, method, policy, values, keys, token, Long.parseLong(reply.get(1)));
            if (kind.equals("granted")) {
                lease.hold();
            }
            // The reply may come after the caller has given up.
            if (!answer.complete(lease)) {
                lease.release();
            }
        }
        return true;
    }

    /** What is left of {@code maxWait}. */
    private long patience() {
        return Policy.nanos(policy.maxWait()) - (System.nanoTime() - began);
    }

    private void read(List<String> reply, List<String> keys, long sent) {
        Object value;
        try {
            value = values.read(reply.get(1));
        } catch (IllegalArgumentException e) {
            method.warnings().once("cluster read", "found a value in Redis that it cannot read, and runs again");
            unreadable = reply.get(3);
            begin(CompletableFuture.completedFuture(keys));
            return;
        }
        long left = TimeUnit.MILLISECONDS.toNanos(Long.parseLong(reply.get(2)));
        answer.complete(new RemoteStore.Found(
                value, Math.max(0, Policy.nanos(policy.ttl()) - left) + System.nanoTime() - sent));
    }

    private void waitForHolder(List<String> keys) {
        if (policy.maxWait() == null && System.nanoTime() - began > WARN_AFTER) {
            method.warnings()
                    .once(
                            "cluster wait",
                            "has waited 30 seconds for a run on another node. Set maxWait or "
                                    + "once.defaults.max-wait to let a waiter take over");
        }
        long length = Math.min(pause, patience());
        pause = Math.min(pause * 2, LONGEST_PAUSE);
        redis.after(length, () -> {
            if (node.health().isInSync() && !redis.isClosed()) {
                begin(CompletableFuture.completedFuture(keys));
            } else {
                answer.complete(RemoteStore.Grant.LOCAL);
            }
        });
    }
}

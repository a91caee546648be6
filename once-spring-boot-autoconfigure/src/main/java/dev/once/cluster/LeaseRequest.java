package dev.once.cluster;

import dev.once.cluster.control.ControlSnapshot;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.Policy;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One run's request to the cluster. It waits for one holder of the lease at most, and no longer than {@code maxWait}, so
 * that nodes never queue behind each other's runs that leave no value. It gives up on the first failure.
 */
final class LeaseRequest {

    private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(10);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long WARN_AFTER = TimeUnit.SECONDS.toNanos(30);

    /** How often it asks again, apart from waiting, before it runs on its own. */
    private static final int MAX_RETRIES = 8;

    private final CompletableFuture<RemoteStore.Grant> answer = new CompletableFuture<>();
    private final AtomicInteger retries = new AtomicInteger();
    private final long began = System.nanoTime();
    private final SharedCall call;
    private final NodeState node;
    private final RedisWorkers redis;
    private final Policy policy;
    private final RemoteStore.Purpose purpose;

    /** The checksum of a value that will not do, which the script is to pass over. */
    private volatile String passedOver = "";

    /** The checksum of a value for whose sake this node has synced. */
    private volatile String syncedFor = "";

    /** The token of a run that a flush has outdated, whose lease this one takes. */
    private volatile String outdated = "";

    /** The token of the run that this one waits for. */
    private volatile @Nullable String awaited;

    private volatile long pause = FIRST_PAUSE;

    LeaseRequest(SharedCall call, RemoteStore.Purpose purpose) {
        this.call = call;
        this.node = call.link().node();
        this.redis = call.link().redis();
        this.policy = call.shared().policy();
        this.purpose = purpose;
    }

    CompletableFuture<RemoteStore.Grant> start() {
        ask(call.address(), node.state().withOwnFlushes());
        return answer;
    }

    /** Asks when the node's reading is ready. Waiting for that counts against the same time-out. */
    private void ask(SharedCall.@Nullable Address address, CompletableFuture<ControlSnapshot> reading) {
        if (address == null) {
            answer.complete(RemoteStore.Grant.LOCAL);
            return;
        }
        long timeout = node.settings().timeout().toNanos();
        long deadline = System.nanoTime() + timeout;
        Future<?> alarm = redis.after(timeout, () -> answer.complete(RemoteStore.Grant.LOCAL));
        reading.thenCompose(known -> answer.isDone() ? done() : acquire(address, known, deadline))
                .whenComplete((done, failure) -> {
                    alarm.cancel(false);
                    if (failure != null) {
                        answer.complete(RemoteStore.Grant.LOCAL);
                    }
                });
    }

    private void askAgain(SharedCall.@Nullable Address address, CompletableFuture<ControlSnapshot> reading) {
        ask(retries.incrementAndGet() > MAX_RETRIES ? null : address, reading);
    }

    private CompletableFuture<Void> acquire(SharedCall.Address address, ControlSnapshot known, long deadline) {
        String token = call.newToken(known);
        long sent = System.nanoTime();
        return redis.send(
                        deadline - sent,
                        RedisScripts.Script.ACQUIRE,
                        address.keys(),
                        token,
                        purpose == RemoteStore.Purpose.READ ? 0 : Lease.millis(node, policy, 0),
                        call.shared().millisNeeded(purpose),
                        passedOver,
                        outdated)
                .thenCompose(reply -> {
                    String kind = reply.get(0);
                    if (kind.equals("value")) {
                        read(reply.get(1), call.shared().age(reply.get(2), sent), reply.get(3), address, known);
                    } else if (kind.equals("held") && call.isOutdated(reply.get(2), known)) {
                        outdated = reply.get(2);
                        askAgain(address, CompletableFuture.completedFuture(known));
                    } else if (kind.equals("held")
                            && patience() > 0
                            && (awaited == null || reply.get(2).equals(awaited))) {
                        awaited = reply.get(2);
                        waitForHolder(address);
                    } else {
                        long now = Long.parseLong(reply.get(1));
                        Lease lease = new Lease(call, address, known, token, passedOver, now);
                        if (kind.equals("granted")) {
                            lease.hold();
                        }
                        // A node of format 1 may have a value, unless this key has had a later one.
                        return grant(
                                lease,
                                passedOver.isEmpty() && address.variesBy().isEmpty()
                                        ? FormatOneValues.find(call, purpose, known, now, deadline - System.nanoTime())
                                        : CompletableFuture.completedFuture(Optional.empty()));
                    }
                    return done();
                });
    }

    private CompletableFuture<Void> grant(Lease lease, CompletableFuture<Optional<RemoteStore.Found>> instead) {
        // The caller may have given up, or may do so yet.
        answer.whenComplete((grant, cancelled) -> {
            if (grant != lease) {
                lease.release();
            }
        });
        return instead.thenAccept(found -> answer.complete(found.isPresent() ? found.get() : lease));
    }

    /** What is left of {@code maxWait}. */
    private long patience() {
        return Policy.nanos(policy.maxWait()) - (System.nanoTime() - began);
    }

    private void read(String text, long age, String checksum, SharedCall.Address address, ControlSnapshot known) {
        try {
            StoredValue stored = StoredValue.parse(text);
            if (stored instanceof StoredValue.Redirect redirect
                    && !address.variesBy().containsAll(redirect.variesBy())) {
                boolean learned = call.learned().add(redirect.variesBy());
                askAgain(learned ? call.address() : null, CompletableFuture.completedFuture(known));
                return;
            }
            if (stored instanceof StoredValue.Result result) {
                RemoteStore.Found found = call.read(result, known, age);
                if (found != null) {
                    answer.complete(found);
                    return;
                }
                if (known.isBehind(result.stamp()) && !checksum.equals(syncedFor)) {
                    syncedFor = checksum;
                    askAgain(
                            address,
                            call.link()
                                    .syncer()
                                    .next()
                                    .thenCompose(synced -> node.state().withOwnFlushes()));
                    return;
                }
            }
        } catch (IllegalArgumentException e) {
            call.shared()
                    .method()
                    .warnings()
                    .once("cluster read", "found a value in Redis that it cannot read, and runs again");
        }
        passedOver = checksum;
        askAgain(address, CompletableFuture.completedFuture(known));
    }

    private void waitForHolder(SharedCall.Address address) {
        if (policy.maxWait() == null && System.nanoTime() - began > WARN_AFTER) {
            call.shared()
                    .method()
                    .warnings()
                    .once(
                            "cluster wait",
                            "has waited 30 seconds for a run on another node. Set maxWait or "
                                    + "once.defaults.max-wait to let a waiter take over");
        }
        long length = Math.min(pause, patience());
        pause = Math.min(pause * 2, LONGEST_PAUSE);
        redis.after(
                length,
                () -> ask(
                        node.health().isInSync() && !redis.isClosed() ? address : null,
                        node.state().withOwnFlushes()));
    }

    private static CompletableFuture<Void> done() {
        return CompletableFuture.allOf();
    }
}

package dev.once.integration.redis;

import dev.once.core.spi.RemoteStore;
import dev.once.core.store.Policy;
import dev.once.integration.redis.sync.ControlSnapshot;
import dev.once.integration.redis.sync.SharedLabel;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/**
 * One run's request to the cluster. It waits for one holder of the lease at most, and no longer than {@code maxWait}, so
 * that nodes never queue behind each other's runs that leave no value. It gives up on the first failure.
 */
final class LeaseRequest {

    private static final long FIRST_PAUSE = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long LONGEST_PAUSE = TimeUnit.MILLISECONDS.toNanos(250);
    private static final long WARN_AFTER = TimeUnit.SECONDS.toNanos(30);

    /** How often it asks again, apart from waiting, before it runs on its own. */
    private static final int MAX_RETRIES = 8;

    /** A value as Redis gave it, for a command that left at this {@link System#nanoTime()}. */
    private record Fetched(String text, String millisLeft, String checksum, long sent) {}

    private final CompletableFuture<RemoteStore.Grant> answer;
    private final AtomicInteger retries = new AtomicInteger();
    private final long began = System.nanoTime();
    /** Runs the steps that follow a reply. If it is {@code null}, the worker that got the reply runs them. */
    private final @Nullable Executor caller;

    private final SharedCall call;
    private final SyncLoop sync;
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

    LeaseRequest(SharedCall call, RemoteStore.Purpose purpose, boolean blocks) {
        this.answer = blocks ? new WaitingCaller<>() : new CompletableFuture<>();
        this.caller = answer instanceof Executor waiting ? waiting : null;
        this.call = call;
        this.sync = call.sync();
        this.redis = call.redis();
        this.policy = call.shared().policy();
        this.purpose = purpose;
    }

    CompletableFuture<RemoteStore.Grant> start() {
        ask(call.address(), call.reading());
        return answer;
    }

    /** Asks when the node's reading is ready. Waiting for that counts against the same time-out. */
    private void ask(SharedCall.@Nullable Address address, CompletableFuture<ControlSnapshot> reading) {
        if (address == null) {
            answer.complete(RemoteStore.Grant.LOCAL);
            return;
        }
        long timeout = sync.settings().timeout().toNanos();
        long deadline = System.nanoTime() + timeout;
        Future<?> alarm = redis.after(timeout, () -> answer.complete(RemoteStore.Grant.LOCAL));
        onCaller(reading)
                .thenCompose(known -> answer.isDone() ? done() : acquire(address, known, deadline))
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
        return send(
                        deadline - sent,
                        address,
                        token,
                        purpose == RemoteStore.Purpose.READ ? 0 : Lease.millis(sync, policy, 0),
                        call.shared().millisNeeded(purpose),
                        passedOver,
                        outdated,
                        known.lastNaming(call.label()))
                .whenComplete((reply, failure) -> releaseIfUnanswered(address, token, failure))
                .thenCompose(reply -> {
                    String kind = reply.get(0);
                    if (kind.equals("value")) {
                        return take(new Fetched(reply.get(1), reply.get(2), reply.get(3), sent), address);
                    }
                    String holder = reply.get(2);
                    passedOver = reply.get(3);
                    if (kind.equals("held") && call.isOutdated(holder, known)) {
                        outdated = holder;
                        askAgain(address, call.reading());
                    } else if (kind.equals("held") && patience() > 0 && (awaited == null || holder.equals(awaited))) {
                        awaited = holder;
                        waitForHolder(address);
                    } else {
                        long now = Long.parseLong(reply.get(1));
                        Lease lease = new Lease(call, address, known, token, passedOver, now);
                        if (kind.equals("granted")) {
                            lease.hold();
                        }
                        return grant(lease, address, now, deadline);
                    }
                    return done();
                });
    }

    /** Redis may have granted the lease although the reply is lost. A time-out here means that the command never left. */
    private void releaseIfUnanswered(SharedCall.Address address, String token, @Nullable Throwable failure) {
        if (failure != null
                && purpose != RemoteStore.Purpose.READ
                && !(NestedExceptionUtils.getMostSpecificCause(failure) instanceof TimeoutException)) {
            call.release(address, token);
        }
    }

    private CompletableFuture<List<String>> send(long patience, SharedCall.Address address, Object... arguments) {
        return caller == null
                ? redis.send(patience, RedisScripts.Script.ACQUIRE, address.keys(), arguments)
                : onCaller(redis.sendDirectly(patience, RedisScripts.Script.ACQUIRE, address.keys(), arguments));
    }

    /** Keeps what follows off the client's thread and the one that syncs, if the caller can do it. */
    private <T> CompletableFuture<T> onCaller(CompletableFuture<T> step) {
        return caller == null || step.isDone() ? step : step.thenApplyAsync(value -> value, caller);
    }

    private CompletableFuture<Void> grant(Lease lease, SharedCall.Address address, long redisMillis, long deadline) {
        // The caller may have given up, or may do so yet.
        answer.whenComplete((grant, cancelled) -> {
            if (grant != lease) {
                lease.release();
            }
        });
        boolean mayBeFormatOne = passedOver.isEmpty()
                && address.variesBy().isEmpty()
                && call.shared().mayHaveFormatOne();
        if (!mayBeFormatOne && !call.shared().isMadeFromOthers()) {
            answer.complete(lease);
            return done();
        }
        // The stamp must hold this node's own flushes, or one of them could outdate the result at once.
        return onCaller(sync.hurry(sync.state().withOwnFlushes())).thenCompose(known -> {
            lease.beginUnder(known);
            if (!mayBeFormatOne) {
                answer.complete(lease);
                return done();
            }
            return FormatOneValues.find(call, purpose, known, redisMillis, deadline - System.nanoTime())
                    .thenAccept(found -> answer.complete(found.isPresent() ? found.get() : lease));
        });
    }

    /** What is left of {@code maxWait}. */
    private long patience() {
        return Policy.nanos(policy.maxWait()) - (System.nanoTime() - began);
    }

    private CompletableFuture<Void> take(Fetched fetched, SharedCall.Address address) {
        if (answer.isDone()) {
            return done();
        }
        try {
            StoredValue stored = StoredValue.parse(fetched.text());
            if (stored instanceof StoredValue.Redirect redirect
                    && !address.variesBy().containsAll(redirect.variesBy())) {
                askAgain(call.learned().add(redirect.variesBy()) ? call.address() : null, call.reading());
                return done();
            }
            if (stored instanceof StoredValue.Result result
                    && result.isFor(call.shared().build())) {
                List<SharedLabel> labels = call.labelsOf(result);
                if (labels != null) {
                    return onCaller(sync.withOwnFlushesOf(call.withOwn(labels)))
                            .thenCompose(known -> judge(fetched, result, labels, address, known));
                }
            }
        } catch (IllegalArgumentException e) {
            warnOfUnreadable();
        }
        passOver(fetched, address);
        return done();
    }

    private CompletableFuture<Void> judge(
            Fetched fetched,
            StoredValue.Result result,
            List<SharedLabel> labels,
            SharedCall.Address address,
            ControlSnapshot known) {
        if (known.vouchesFor(result.stamp(), call.withOwn(labels))) {
            try {
                answer.complete(call.read(result, labels, call.shared().age(fetched.millisLeft(), fetched.sent())));
                return done();
            } catch (IllegalArgumentException e) {
                warnOfUnreadable();
            }
        } else if (known.isBehind(result.stamp()) && !fetched.checksum().equals(syncedFor)) {
            syncedFor = fetched.checksum();
            return onCaller(sync.next(false)).thenCompose(synced -> take(fetched, address));
        }
        passOver(fetched, address);
        return done();
    }

    private void passOver(Fetched fetched, SharedCall.Address address) {
        passedOver = fetched.checksum();
        askAgain(address, call.reading());
    }

    private void warnOfUnreadable() {
        call.shared()
                .method()
                .warnings()
                .once("cluster read", "found a value in Redis that it cannot read, and runs again");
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
        redis.after(length, () -> ask(sync.health().isInSync() && !redis.isClosed() ? address : null, call.reading()));
    }

    private static CompletableFuture<Void> done() {
        return CompletableFuture.allOf();
    }
}

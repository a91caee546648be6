package dev.once.integration.redis;

import dev.once.core.label.ResultInputs;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.Policy;
import dev.once.integration.redis.sync.ControlSnapshot;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A run's right to store one key. The scripts check its token, so each command is safe however late it arrives. */
final class Lease implements RemoteStore.Grant {

    private final long granted = System.nanoTime();
    private final SyncLoop sync;
    private final RedisWorkers redis;
    private final Policy policy;
    private final SharedCall call;
    private final SharedCall.Address address;

    private final String token;
    private final String passedOver;
    private final long redisMillis;
    private @Nullable Future<?> renewal;
    private boolean held;
    private volatile ControlSnapshot began;

    /** {@code redisMillis} is Redis's clock at the grant. Expiry is worked out from it, so no node's clock matters. */
    Lease(
            SharedCall call,
            SharedCall.Address address,
            ControlSnapshot began,
            String token,
            String passedOver,
            long redisMillis) {
        this.sync = call.sync();
        this.redis = call.redis();
        this.policy = call.shared().policy();
        this.call = call;
        this.address = address;
        this.began = began;
        this.token = token;
        this.passedOver = passedOver;
        this.redisMillis = redisMillis;
    }

    /** How long a lease may last from now on: never past {@code maxWait}. */
    static long millis(SyncLoop sync, Policy policy, long elapsed) {
        long nanos = Math.min(sync.settings().lease().toNanos(), Policy.nanos(policy.maxWait()) - elapsed);
        return nanos <= 0 ? 0 : Math.max(1, TimeUnit.NANOSECONDS.toMillis(nanos));
    }

    /** Moves the stamp of the result on to a later reading. The body must not have begun. */
    void beginUnder(ControlSnapshot reading) {
        began = reading;
    }

    /** Keeps the lease alive until the run ends. A run that only read, or gave up waiting, holds none, and stores only where nothing is. */
    synchronized void hold() {
        held = true;
        if (!redis.isClosed()) {
            renewal = redis.after(sync.settings().lease().toNanos() / 3, this::renew);
        }
    }

    private synchronized void renew() {
        long millis = millis(sync, policy, System.nanoTime() - granted);
        if (held && millis > 0) {
            if (sync.health().isInSync()) {
                call.send(RedisScripts.Script.LEASE, address, token, millis);
            }
            hold();
        }
    }

    @Override
    public void store(@Nullable Object value, ResultInputs inputs, long ageNanos, Runnable superseded) {
        SharedCall.Address home = call.address();
        StoredValue stored = home == null ? null : call.write(value, inputs, began);
        if (home == null || stored == null) {
            // The value that a refresh was to replace must go, or the next miss would fetch it again.
            discard();
            return;
        }
        end();
        long expiry = redisMillis
                + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - granted - ageNanos + Policy.nanos(policy.ttl()));
        call.send(RedisScripts.Script.STORE, home, token, stored.text(), expiry, passedOver)
                .thenAccept(reply -> {
                    if (!home.equals(address)) {
                        // The run found that the method varies, which other nodes learn at the old address.
                        String redirect = new StoredValue.Redirect(home.variesBy()).text();
                        call.send(RedisScripts.Script.STORE, address, token, redirect, expiry, passedOver);
                    }
                    if (reply.get(0).equals("superseded")) {
                        superseded.run();
                    }
                });
    }

    /** Stores nothing under an expiry that has passed, which deletes the key on the same terms as any store. */
    @Override
    public void discard() {
        end();
        call.send(RedisScripts.Script.STORE, address, token, "", 1, passedOver);
    }

    @Override
    public void release() {
        if (end()) {
            call.release(address, token);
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
}

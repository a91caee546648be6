package dev.once.integration.redis;

import dev.once.core.control.Cluster;
import dev.once.core.support.Log;
import java.time.Duration;
import java.time.Instant;

/** Whether this node is in sync. Any failure ends that, and only a sync restores it. An outage is logged once. */
final class SyncHealth {

    private static final Duration QUIET = Duration.ofMinutes(1);

    private volatile boolean inSync;
    private Instant since = Instant.now();
    /** When the last sync that succeeded was sent. Its reply may have waited while the node was paused. */
    private volatile long lastSync = System.nanoTime();

    private long failures;
    private volatile boolean failedSync;
    private Instant quietUntil = Instant.MIN;

    boolean isInSync() {
        return inSync;
    }

    synchronized void failed(Throwable cause) {
        boolean begins = inSync || failures == 0;
        failures++;
        if (inSync) {
            inSync = false;
            since = Instant.now();
        }
        if (begins && Instant.now().isAfter(quietUntil)) {
            Log.warn("Once lost Redis (" + RedisErrors.describe(cause)
                    + "). This node serves by itself, and catches up when Redis answers again");
            quietUntil = Instant.now().plus(QUIET);
        }
    }

    boolean hasSyncFailed() {
        return failedSync;
    }

    synchronized void syncFailed(Throwable cause) {
        failed(cause);
        failedSync = true;
    }

    boolean hasSyncedWithin(long nanos) {
        return System.nanoTime() - lastSync <= nanos;
    }

    synchronized void synced(long sent) {
        lastSync = sent;
        if (!inSync) {
            inSync = true;
            since = Instant.now();
        }
        // A Redis that syncs but refuses results, when full for example, stays quiet instead of flapping.
        if (failedSync) {
            failedSync = false;
            quietUntil = Instant.MIN;
            Log.info("Once is in sync with Redis again");
        }
    }

    synchronized Cluster.Status status(int pendingChanges) {
        return new Cluster.Status(
                inSync, since, Duration.ofNanos(System.nanoTime() - lastSync), pendingChanges, failures);
    }
}

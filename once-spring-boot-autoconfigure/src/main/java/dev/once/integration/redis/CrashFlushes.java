package dev.once.integration.redis;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.support.Log;
import dev.once.integration.redis.sync.ControlFields;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;

/**
 * What other nodes are to flush if this one vanishes, since it may die between a commit and the flush that follows. The node
 * keeps that in Redis with a deadline, which its syncs move on, and takes it out when it stops cleanly.
 */
final class CrashFlushes {

    /** What a sync tells Redis: for how long the node counts as alive, and the fields of the control hash that it can flush. */
    record Registration(String millis, String fields) {

        static final Registration UNCHANGED = new Registration("", "");
        static final Registration ENDED = new Registration("0", "");
    }

    private enum Stage {
        STARTING,
        SERVING,
        STOPPING
    }

    private final ClusterSettings settings;
    private final BooleanSupplier flushesAnything;
    private final Set<String> fields = new TreeSet<>();
    private Stage stage = Stage.STARTING;
    private String registered = "";
    private long registeredAt;

    /** {@code flushesAnything} tells whether the application's own code can flush whatever it likes. */
    CrashFlushes(ClusterSettings settings, BooleanSupplier flushesAnything) {
        this.settings = settings;
        this.flushesAnything = flushesAnything;
    }

    /** Adds a flush that this node can make, and tells whether Redis must hear of that. */
    synchronized boolean add(ClusterCommand flush) {
        return settings.flushOnCrash() && fields.add(ControlFields.of(flush)) && stage == Stage.SERVING;
    }

    /** Notes that the node has started, and tells whether it has anything to register. */
    synchronized boolean started() {
        stage = Stage.SERVING;
        registered = "";
        return !due().equals(Registration.UNCHANGED);
    }

    /** Notes that Redis has all of this node's flushes and will get no more, and tells whether it may be registered. */
    synchronized boolean stopping() {
        boolean wasServing = stage == Stage.SERVING;
        stage = Stage.STOPPING;
        return wasServing && !fields.isEmpty();
    }

    /** What the next sync is to say. A sync comes at least once an interval, so a healthy node has most of a lease to spare. */
    synchronized Registration due() {
        if (flushesAnything.getAsBoolean()) {
            add(ClusterCommand.FLUSH_ALL);
        }
        if (stage != Stage.SERVING || fields.isEmpty()) {
            return stage == Stage.STOPPING ? Registration.ENDED : Registration.UNCHANGED;
        }
        String all = String.join(" ", fields);
        long renewal =
                Math.min(settings.lease().toNanos(), settings.syncInterval().toNanos()) / 3;
        return all.equals(registered) && System.nanoTime() - registeredAt < renewal
                ? Registration.UNCHANGED
                : new Registration(
                        Long.toString(
                                settings.lease().plus(settings.syncInterval()).toMillis()),
                        all);
    }

    /** Takes note of a sync that left at this {@link System#nanoTime()}, and flushed for so many vanished nodes. */
    synchronized void registered(Registration sent, long at, int vanished) {
        if (!sent.equals(Registration.UNCHANGED)) {
            registered = sent.fields();
            registeredAt = at;
        }
        if (vanished > 0) {
            Log.warn("Once has flushed what " + (vanished == 1 ? "one node" : vanished + " nodes")
                    + " could have been flushing, after no sync from there for longer than once.cluster.lease and no clean stop. "
                    + "Look for a node that crashed or was cut off from Redis");
        }
    }
}

package dev.once.integration.redis;

import dev.once.OnceCache;
import dev.once.core.flush.ClusterCommand;
import dev.once.core.support.Log;
import dev.once.integration.redis.sync.ControlFields;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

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

    private final Set<String> fields = new TreeSet<>();
    private Stage stage = Stage.STARTING;

    /** Whether the application's own code can flush whatever it likes. It is {@code null} until the application has started. */
    private @Nullable BooleanSupplier flushesAnything;

    /** The fields as a registration holds them. */
    private String joined = "";

    private String registered = "";
    private long registeredAt;

    CrashFlushes(ClusterSettings settings) {
        this.settings = settings;
    }

    /** Adds a flush that this node can make, and tells whether Redis must hear of that. */
    synchronized boolean add(ClusterCommand flush) {
        if (!settings.flushOnCrash() || !fields.add(ControlFields.of(flush))) {
            return false;
        }
        joined = String.join(" ", fields);
        return stage == Stage.SERVING;
    }

    /** Notes that the application has started, and tells whether it has anything to register. */
    synchronized boolean started(ConfigurableListableBeanFactory beans) {
        List<String> caches = List.of(beans.getBeanNamesForType(OnceCache.class, false, false));
        // Asked at each sync, since a lazy bean may be given the OnceCache at any time.
        flushesAnything = () -> caches.stream().anyMatch(name -> beans.getDependentBeans(name).length > 0);
        connected();
        return !due().equals(Registration.UNCHANGED);
    }

    /** Has the next sync register the node anew, unless the application has yet to start. */
    synchronized void connected() {
        if (flushesAnything != null) {
            stage = Stage.SERVING;
            registered = "";
        }
    }

    /** Notes that Redis has all of this node's flushes and will get no more, and tells whether it may be registered. */
    synchronized boolean stopping() {
        boolean wasServing = stage == Stage.SERVING;
        stage = Stage.STOPPING;
        return wasServing && !fields.isEmpty();
    }

    /** What the next sync is to say. A sync comes at least once an interval, so a healthy node has most of a lease to spare. */
    synchronized Registration due() {
        if (flushesAnything != null && flushesAnything.getAsBoolean()) {
            add(ClusterCommand.FLUSH_ALL);
        }
        if (stage != Stage.SERVING || fields.isEmpty()) {
            return stage == Stage.STOPPING ? Registration.ENDED : Registration.UNCHANGED;
        }

        long renewal =
                Math.min(settings.lease().toNanos(), settings.syncInterval().toNanos()) / 3;
        return joined.equals(registered) && System.nanoTime() - registeredAt < renewal
                ? Registration.UNCHANGED
                : new Registration(
                        Long.toString(
                                settings.lease().plus(settings.syncInterval()).toMillis()),
                        joined);
    }

    /** Notes a sync that left {@code at} a {@link System#nanoTime()}, and warns if it flushed for vanished nodes. */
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

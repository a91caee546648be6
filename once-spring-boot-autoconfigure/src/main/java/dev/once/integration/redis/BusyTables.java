package dev.once.integration.redis;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.Tables;
import dev.once.integration.redis.sync.Outbox;
import dev.once.integration.redis.sync.SharedLabel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Holds back the flushes of tables that this node writes often and does not read, and lets them into the outbox ten times a
 * second, as flushes of the whole table. Row by row they would push all other flushes out of the record.
 */
final class BusyTables {

    private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(100);

    private final Outbox outbox;
    private final Map<LabelGroup, ClusterCommand> held = new HashMap<>();
    private long released = System.nanoTime() - PAUSE;

    /** Spares a miss the lock. A flush is in the outbox before this says that it is no longer held. */
    private volatile boolean holdsAny;

    BusyTables(Outbox outbox) {
        this.outbox = outbox;
    }

    /** Holds a flush of a table, and tells whether it is the first one held. */
    synchronized boolean hold(LabelGroup table, ClusterCommand flush) {
        boolean first = !holdsAny;
        held.put(table, flush.only(Set.of()));
        holdsAny = true;
        return first;
    }

    /** The nanoseconds until the held flushes are due. */
    synchronized long untilDue() {
        return holdsAny ? PAUSE - (System.nanoTime() - released) : Long.MAX_VALUE;
    }

    synchronized void releaseIfDue() {
        if (untilDue() <= 0) {
            release();
        }
    }

    /** A value from Redis that has read a held table must not be taken before that flush is there. */
    void releaseIfRead(List<SharedLabel> labels) {
        if (holdsAny) {
            synchronized (this) {
                if (labels.stream()
                        .map(shared -> shared.label().group())
                        .anyMatch(
                                group -> held.containsKey(group) || group.name().equals(Tables.PREFIX))) {
                    release();
                }
            }
        }
    }

    synchronized void release() {
        held.values().forEach(outbox::add);
        held.clear();
        holdsAny = false;
        released = System.nanoTime();
    }
}

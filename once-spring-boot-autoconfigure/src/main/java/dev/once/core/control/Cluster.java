package dev.once.core.control;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import java.lang.reflect.Type;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The other nodes, as the core and the operator see them. */
public interface Cluster {

    /**
     * How a node stands with Redis.
     *
     * @param since when {@code inSync} took its value
     * @param syncAge the time since the last sync, or since start-up if there was none
     */
    record Status(boolean inSync, Instant since, Duration syncAge, int pendingChanges, long failures) {}

    /** Sends a change to the other nodes, now or when Redis is back. It does not wait. */
    void announce(ClusterCommand change);

    /** Notes a flush that this node can make. If the node vanishes, the others make it, since it may have been under way. */
    void expect(ClusterCommand flush);

    /** Asked on each hit: whether the last sync is recent enough to serve results. It is {@code null} if any age will do. */
    @Nullable
    BooleanSupplier recentSync();

    /** Waits, at most for the timeout, and tells whether Redis has every change announced so far. */
    boolean awaitPublished();

    Status status();

    /**
     * Checks a value type now, and returns what makes the shared results of a method that returns it.
     *
     * @throws IllegalArgumentException if values of that type cannot travel, with the reason
     */
    Function<MethodGroup, RemoteStore> remote(Class<?> beanType, Policy policy, String signature, Type valueType);
}

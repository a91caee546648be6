package dev.once.core.spi;

import dev.once.core.label.Label;
import dev.once.core.label.ResultInputs;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The results that one overload shares with other nodes. */
public interface RemoteStore {

    /**
     * Asks for a key's value, or else for the right to compute it. The future never fails: without the cluster it
     * grants a local run. Cancelling it ends the wait for another node.
     *
     * @param key a key that is not frozen, without learned values; it is read before this returns
     * @param label that of the call
     * @param blocks whether this thread will wait in {@code get()}, where it can take the steps between Redis's replies itself
     */
    CompletableFuture<Grant> ask(Object key, Label label, Learned learned, Purpose purpose, boolean blocks);

    /** What the method has been found to vary by, for one caller. */
    interface Learned {

        /** The caller's values by name, or {@code null} if the call must stay on this node. */
        @Nullable
        Map<String, Object> values();

        /** Takes over what another node has found, and tells whether this one can vary by all of that. */
        boolean add(Set<String> names);
    }

    /** Why a run asks. */
    enum Purpose {
        /** To take any value, or else the lease, waiting for its holder if need be. */
        RUN,
        /** As {@link #RUN}, but a value that is due for a refresh will not do. */
        REFRESH,
        /** To take any value. A caller in a transaction neither waits nor is waited for. */
        READ
    }

    /** The cluster's answer. Unless it found a value, the run ends it with {@link #store} or {@link #release}. */
    interface Grant {

        /** Lets a run go ahead that the cluster hears nothing of. */
        Grant LOCAL = new Grant() {};

        default @Nullable Found found() {
            return null;
        }

        /** Offers the result to the other nodes. {@code superseded} runs if the cluster has another by then. */
        default void store(@Nullable Object value, ResultInputs inputs, long ageNanos, Runnable superseded) {}

        default void release() {}

        /** As {@link #release}, and removes the value that the run was to replace. */
        default void discard() {
            release();
        }
    }

    /** Another node's result, and what it was made from. */
    record Found(@Nullable Object value, ResultInputs inputs, long ageNanos) implements Grant {

        @Override
        public Found found() {
            return this;
        }
    }
}

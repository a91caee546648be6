package dev.once.core;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The results that one site shares with other nodes. */
public interface Remote {

    /**
     * Asks for a key's value, or else for the right to compute it. The future never fails: without the cluster it
     * grants a local run. Cancelling it ends the wait for another node.
     *
     * @param key a key that is not frozen; it is read before this returns
     * @param exclusive whether to take the lease or wait for its holder; without it, this only reads
     */
    CompletableFuture<Grant> ask(Object key, boolean exclusive);

    /** The cluster's answer. Unless it found a value, the run ends it with {@link #share} or {@link #release}. */
    interface Grant {

        /** Lets a run go ahead that the cluster hears nothing of. */
        Grant LOCAL = new Grant() {};

        default @Nullable Found found() {
            return null;
        }

        default void share(@Nullable Object value, long ageNanos) {}

        default void release() {}
    }

    /** Another node's result. */
    record Found(@Nullable Object value, long ageNanos) implements Grant {

        @Override
        public Found found() {
            return this;
        }
    }
}

package dev.once.cluster;

import dev.once.cluster.control.ControlState;
import dev.once.cluster.control.Outbox;

/** What a node knows of the cluster. It lasts while connections come and go. */
record NodeState(ClusterSettings settings, SyncHealth health, Outbox outbox, ControlState state) {

    static NodeState of(ClusterSettings settings) {
        Outbox outbox = new Outbox();
        return new NodeState(settings, new SyncHealth(), outbox, new ControlState(outbox));
    }
}

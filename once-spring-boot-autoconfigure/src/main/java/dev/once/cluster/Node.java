package dev.once.cluster;

/** What a node knows of the cluster. It lasts while connections come and go. */
record Node(ClusterSettings settings, Health health, Outbox outbox, ControlState state) {

    static Node of(ClusterSettings settings) {
        Outbox outbox = new Outbox();
        return new Node(settings, new Health(), outbox, new ControlState(outbox));
    }
}

package dev.once.integration.redis;

import dev.once.integration.redis.sync.Names;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code once.cluster.*} properties, and the names in Redis that follow from them. */
public record ClusterSettings(
        String namespace,
        Duration syncInterval,
        Duration lease,
        Duration timeout,
        boolean flushOnCrash,
        @Nullable Duration maxSyncAge) {

    /** The keys of {@code sync.lua}. The braces put all into one slot of a Redis Cluster. */
    List<String> syncKeys(String node) {
        String control = prefix() + "control";
        String beside = prefix() + "{" + control + "}:";
        return List.of(
                control,
                beside + "record",
                beside + "log",
                beside + "head",
                beside + "receipt:" + node,
                beside + "writers");
    }

    String channel() {
        return prefix() + "changes";
    }

    /** A result's key and its lease's. The braces put both into one slot of a Redis Cluster. */
    List<String> resultKeys(String digest) {
        String name = prefix() + "{" + digest + "}:";
        return List.of(name + "value", name + "lease");
    }

    /** Both formats share it: their nodes meet in the control hash, and an ACL names it. */
    private String prefix() {
        return "once:v1:" + Names.escape(namespace) + ":";
    }
}

package dev.once.cluster;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;

/** The {@code once.cluster.*} properties, and the names in Redis that follow from them. */
public record ClusterSettings(String namespace, Duration syncInterval, Duration lease, Duration timeout) {

    /** The version of the stored format. */
    static final int VERSION = 1;

    /** The control hash and a node's receipt. The braces put the receipt into the hash's slot of a Redis Cluster. */
    List<String> syncKeys(String node) {
        String control = prefix() + "control";
        return List.of(control, prefix() + "{" + control + "}:receipt:" + node);
    }

    String channel() {
        return prefix() + "changes";
    }

    /** A result's key and its lease's. The braces put both into one slot of a Redis Cluster. */
    List<String> resultKeys(String digest) {
        return List.of(prefix() + "{" + digest + "}:value", prefix() + "{" + digest + "}:lease");
    }

    private String prefix() {
        return "once:v" + VERSION + ":" + escape(namespace) + ":";
    }

    /** Leaves no colon or brace, so that a name cannot pass for part of the layout. */
    static String escape(String name) {
        return URLEncoder.encode(name, StandardCharsets.UTF_8);
    }

    static String unescape(String name) {
        return URLDecoder.decode(name, StandardCharsets.UTF_8);
    }
}

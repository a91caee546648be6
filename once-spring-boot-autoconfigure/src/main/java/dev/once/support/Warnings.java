package dev.once.support;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The warnings about one method. Each topic is logged once. */
public final class Warnings {
    private static final int MAX_TOPICS = 100;

    private final String subject;
    private final Set<String> topics = ConcurrentHashMap.newKeySet();

    public Warnings(String subject) {
        this.subject = subject;
    }

    public void once(String topic, String message) {
        if (!topics.contains(topic) && topics.size() < MAX_TOPICS && topics.add(topic)) {
            Log.warn(subject + " " + message);
        }
    }
}

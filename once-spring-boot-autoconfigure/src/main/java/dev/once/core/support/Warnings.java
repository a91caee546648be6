package dev.once.core.support;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** The warnings about one method. None can flood the log. */
public final class Warnings {
    private static final int MAX_TOPICS = 100;

    private static final long QUIET = TimeUnit.SECONDS.toNanos(60);

    private final String subject;
    private final Set<String> topics = ConcurrentHashMap.newKeySet();
    private boolean hasSpoken;
    private long lastSpoken;
    private long suppressed;

    public Warnings(String subject) {
        this.subject = subject;
    }

    public void once(String topic, String message) {
        if (!topics.contains(topic) && topics.size() < MAX_TOPICS && topics.add(topic)) {
            Log.warn(subject + " " + message);
        }
    }

    /** Logs at most one of these a minute, with the number left out since the last. */
    public synchronized void limited(long nanoTime, String message) {
        if (hasSpoken && nanoTime - lastSpoken < QUIET) {
            suppressed++;
            return;
        }
        Log.warn(
                subject + " " + message + (suppressed == 0 ? "" : " (" + suppressed + " more since the last warning)"));
        hasSpoken = true;
        lastSpoken = nanoTime;
        suppressed = 0;
    }
}

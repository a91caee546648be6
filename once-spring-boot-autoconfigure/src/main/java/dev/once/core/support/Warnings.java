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

    /** What the methods of this bean have been warned of. */
    private final Set<String> saidOfBean;

    private boolean hasSpoken;
    private long lastSpoken;
    private long suppressed;

    public Warnings(String subject) {
        this(subject, ConcurrentHashMap.newKeySet());
    }

    /** The methods of one bean share {@code saidOfBean}, which must be thread-safe. */
    public Warnings(String subject, Set<String> saidOfBean) {
        this.subject = subject;
        this.saidOfBean = saidOfBean;
    }

    /** Warns once of a topic. If another method of the bean has drawn the very same warning, it is logged at DEBUG. */
    public void once(String topic, String message) {
        say(topic, message, message);
    }

    /** Warns once of a topic for all methods of the bean, whatever the message. */
    public void oncePerBean(String topic, String message) {
        say(topic, topic, message);
    }

    private void say(String topic, String topicOfBean, String message) {
        if (!topics.contains(topic) && topics.size() < MAX_TOPICS && topics.add(topic)) {
            if (saidOfBean.add(topicOfBean)) {
                Log.warn(subject + " " + message);
            } else {
                Log.debug(() -> subject + " " + message);
            }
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

package dev.once.core.support;

import java.util.HashMap;
import java.util.Map;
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

    /** When a topic was last logged, and how often it has come up since. */
    private record Spoken(long time, long suppressed) {}

    private final Map<String, Spoken> spoken = new HashMap<>(0);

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

    /** Logs a topic at most once a minute, with the number left out since the last. */
    public synchronized void limited(String topic, long nanoTime, String message) {
        Spoken last = spoken.get(topic);
        if (last != null && nanoTime - last.time() < QUIET) {
            spoken.put(topic, new Spoken(last.time(), last.suppressed() + 1));
            return;
        }
        Log.warn(subject + " " + message
                + (last == null || last.suppressed() == 0
                        ? ""
                        : " (" + last.suppressed() + " more since the last warning)"));
        spoken.put(topic, new Spoken(nanoTime, 0));
    }
}

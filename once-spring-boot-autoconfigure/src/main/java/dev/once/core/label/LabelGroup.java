package dev.once.core.label;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The labels of one method, or of one family of tags: the stored results that carry them, and the flushes that named them.
 *
 * <p>A flush first begins here and then collects its results. A result is first added here and then asks for flushes. So
 * whichever comes second sees the other. No other lock is taken under this one.
 */
public final class LabelGroup {
    private final String name;
    private final boolean family;

    /** A group whose every flush counts as one of all this group's labels, even if it came before this group was made. */
    private final @Nullable LabelGroup wider;

    private final LabelIndex index = new LabelIndex();
    private final FlushLog log = new FlushLog();
    private volatile long lastFlush;
    private volatile boolean carried;

    /** {@code name} is a bean and method with a dot between them, or the prefix of a family. */
    public LabelGroup(String name, boolean family) {
        this(name, family, null);
    }

    LabelGroup(String name, boolean family, @Nullable LabelGroup wider) {
        this.wider = wider;
        this.name = name;
        this.family = family;
    }

    public String name() {
        return name;
    }

    public boolean isFamily() {
        return family;
    }

    /** Whether this is one of some groups, or all its labels count as flushed with one of them. */
    public boolean isWithin(Set<LabelGroup> groups) {
        return groups.contains(this) || (wider != null && groups.contains(wider));
    }

    public synchronized void add(LabelPath path, Labelled result) {
        carried = true;
        index.add(path, 0, result);
    }

    public synchronized void remove(LabelPath path, Labelled result) {
        index.remove(path, 0, result);
    }

    /** Whether any result on this node has ever carried one of its labels. */
    public boolean wasCarried() {
        return carried;
    }

    /** Flushes all its labels in one step if no result has ever carried one, and tells whether it did. */
    public synchronized boolean flushIfNeverCarried() {
        if (!carried) {
            lastFlush = log.forgetAll();
        }
        return !carried;
    }

    /** Flushes some labels in one step if no stored result carries them, and tells whether it did. */
    public synchronized boolean flushIfUnreached(List<LabelMatcher> flush) {
        boolean unreached = reachedBy(flush).isEmpty();
        if (unreached) {
            log.begin(flush);
            lastFlush = log.end(flush);
        }
        return unreached;
    }

    /** From now until {@link #endFlush}, no run that carries one of these labels may store its result. */
    public synchronized void beginFlush(List<LabelMatcher> flush) {
        log.begin(flush);
        lastFlush = FlushClock.LATER;
    }

    /** A result comes once for each of its labels that is reached. */
    public synchronized List<Labelled> reachedBy(List<LabelMatcher> flush) {
        List<Labelled> found = new ArrayList<>(0);
        for (LabelMatcher matcher : flush) {
            index.collect(matcher, 0, found);
        }
        return found;
    }

    public synchronized void endFlush(List<LabelMatcher> flush) {
        lastFlush = log.end(flush);
    }

    /** Whether any flush is under way, or has ended since a time of the {@link FlushClock}. */
    public boolean hasFlushSince(long time) {
        return lastFlush > time || (wider != null && wider.hasFlushSince(time));
    }

    /** When the first flush of a label since a time ended, or {@link FlushClock#NEVER} if there was none. */
    public long flushedAt(LabelPath path, long since) {
        long first = wider == null ? FlushClock.NEVER : wider.flushedAt(path, since);
        if (lastFlush <= since) {
            return first;
        }
        synchronized (this) {
            return Math.min(first, log.flushedAt(path, since));
        }
    }
}

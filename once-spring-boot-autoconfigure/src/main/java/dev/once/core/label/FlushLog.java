package dev.once.core.label;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The recent flushes of one group. A run learns its labels as it goes, so at its end it asks here whether a flush has named
 * one meanwhile. A run that is older than all that the log remembers counts as flushed. Not thread-safe.
 */
final class FlushLog {
    static final int CAPACITY = 4096;

    private record Ended(LabelMatcher matcher, long time) {}

    private final List<List<LabelMatcher>> underWay = new ArrayList<>(0);

    /** The newest first. */
    private final Deque<Ended> ended = new ArrayDeque<>(0);

    private long forgotten;

    void begin(List<LabelMatcher> flush) {
        underWay.add(flush);
    }

    /** Ends a flush, and returns when the last of all will have ended. */
    long end(List<LabelMatcher> flush) {
        long time = FlushClock.tick();
        for (LabelMatcher matcher : flush) {
            ended.addFirst(new Ended(matcher, time));
            if (ended.size() > CAPACITY) {
                forgotten = ended.removeLast().time();
            }
        }
        underWay.remove(flush);
        return underWay.isEmpty() ? time : FlushClock.LATER;
    }

    /** Notes a flush of all labels that ends now, in no room, and returns when the last of all will have ended. */
    long forgetAll() {
        forgotten = FlushClock.tick();
        return underWay.isEmpty() ? forgotten : FlushClock.LATER;
    }

    long flushedAt(LabelPath path, long since) {
        if (since < forgotten) {
            return since + 1;
        }
        long first = FlushClock.NEVER;
        for (Ended each : ended) {
            if (each.time() <= since) {
                break;
            }
            first = each.matcher().matches(path) ? each.time() : first;
        }
        for (List<LabelMatcher> flush : underWay) {
            for (LabelMatcher matcher : flush) {
                first = matcher.matches(path) ? Math.min(first, FlushClock.LATER) : first;
            }
        }
        return first;
    }
}

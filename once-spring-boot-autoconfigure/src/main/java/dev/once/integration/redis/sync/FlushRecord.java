package dev.once.integration.redis.sync;

import dev.once.core.key.KeyDigest;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** This node's copy of the record of exact flushes, by label. It tells whether one has reached a value in Redis. */
public final class FlushRecord {

    /** How many entries Redis and each node keep. The number of the last one forgotten is the floor. */
    public static final int CAPACITY = 50_000;

    /** Stands for the field of a tag, whose digest says it all. */
    private static final long TAGS = 0;

    private record Named(long field, long owner, long kind, long value) {}

    /** The number of the last entry that named each label, the oldest first. */
    private final Map<Named, Long> labels = new LinkedHashMap<>();

    /** By field, the number of the last entry that spared only keys of these kinds. */
    private final Map<Long, Map<Set<Long>, Long>> spared = new HashMap<>();

    /** The number of the last entry of each field. */
    private final Map<Long, Long> fields = new HashMap<>();

    /** The tokens of the latest entries, as a ring. */
    private long[] tokens = new long[0];

    private long floor;
    private long last;

    /** An empty copy, which knows nothing up to this number. */
    FlushRecord(long floor) {
        this.floor = floor;
        this.last = floor;
    }

    /** Adds the next entry, with what it means on this node. */
    synchronized void add(RecordEntry entry, boolean isTag, List<LabelMatcher> meaning) {
        last = entry.number();
        tokens = tokens.length == 0 ? new long[CAPACITY] : tokens;
        tokens[(int) (last % CAPACITY)] = entry.token();
        fields.put(entry.field(), last);
        for (LabelMatcher label : meaning) {
            note(new Named(
                    isTag ? TAGS : entry.field(),
                    label.path().owner(),
                    label.path().kind(),
                    label.path().value()));
            if (!label.comparable().isEmpty()) {
                spared.computeIfAbsent(entry.field(), any -> new HashMap<>()).put(label.comparable(), last);
            }
        }
        floor = Math.max(floor, last - CAPACITY);
        for (Iterator<Long> oldest = labels.values().iterator(); oldest.hasNext() && oldest.next() <= floor; ) {
            oldest.remove();
        }
    }

    private void note(Named label) {
        labels.remove(label);
        labels.put(label, last);
    }

    /** Whether a position is of this history, and all entries after it are known. */
    private boolean covers(Position since) {
        return since.equals(Position.START)
                ? floor == 0
                : since.number() > floor
                        && since.number() <= last
                        && tokens[(int) (since.number() % CAPACITY)] == since.token();
    }

    /** Whether any exact flush of a field came after a position, or may have. */
    synchronized boolean reachesField(long field, Position since) {
        return !covers(since) || fields.getOrDefault(field, 0L) > since.number();
    }

    /** Whether a flush of a tag came after a position, or may have. */
    synchronized boolean reachesTag(LabelPath tag, Position since) {
        return !covers(since) || isNamed(TAGS, tag.owner(), tag.kind(), tag.value(), since);
    }

    /** Whether a flush by key that reaches a call came after a position, or may have. */
    synchronized boolean reachesKey(long field, LabelPath call, Position since) {
        if (!covers(since)) {
            return true;
        }
        for (long owner : new long[] {LabelPath.ANY, call.owner()}) {
            if (isNamed(field, owner, call.kind(), call.value(), since)
                    || isNamed(field, owner, LabelPath.ANY, LabelPath.ANY, since)) {
                return true;
            }
        }
        return call.kind() != KeyDigest.NULL_KIND
                && spared.getOrDefault(field, Map.of()).entrySet().stream()
                        .anyMatch(each -> each.getValue() > since.number()
                                && !each.getKey().contains(call.kind()));
    }

    /** The number of the last entry that named a call's own key, or 0. */
    synchronized long lastNaming(long field, LabelPath call) {
        return Math.max(
                labels.getOrDefault(new Named(field, LabelPath.ANY, call.kind(), call.value()), 0L),
                labels.getOrDefault(new Named(field, call.owner(), call.kind(), call.value()), 0L));
    }

    private boolean isNamed(long field, long owner, long kind, long value, Position since) {
        return labels.getOrDefault(new Named(field, owner, kind, value), 0L) > since.number();
    }
}

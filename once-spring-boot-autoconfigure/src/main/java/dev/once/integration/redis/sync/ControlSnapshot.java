package dev.once.integration.redis.sync;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import dev.once.core.label.Tag;
import dev.once.core.store.MethodGroup;
import dev.once.core.support.Digests;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One reading of the control hash. It stamps the runs that begin under it, and judges the stamps of other nodes. */
public final class ControlSnapshot {

    static final ControlSnapshot NONE = new ControlSnapshot(Map.of(), new FlushRecord(0), null);

    private final Map<String, String> fields;
    private final FlushRecord record;
    private final @Nullable Long flushSeen;
    private final Position position;
    private final Map<String, Tag> tags = new HashMap<>();
    private final long clock;

    /** What each miss of a method asks for, since one reading serves many. */
    private final Map<MethodGroup, OfMethod> methods = new ConcurrentHashMap<>();

    /** The stamp of a result with no label but its call's, and the digest of the method's field. */
    private record OfMethod(Stamp stamp, long field) {}

    /** {@code flushSeen} is the {@link System#nanoTime()} when this node last learned of a flush, if it has. */
    ControlSnapshot(Map<String, String> fields, FlushRecord record, @Nullable Long flushSeen) {
        this.fields = fields;
        this.record = record;
        this.flushSeen = flushSeen;
        this.position = Position.lastIn(fields);
        this.clock = fields.values().stream()
                .mapToLong(value -> ControlFields.Version.of(value).number())
                .sum();
        for (String field : fields.keySet()) {
            ClusterCommand change = field.startsWith("tag:") ? ControlFields.change(field, version(field)) : null;
            if (change != null) {
                tags.put(field, Tag.parse(change.name()));
            }
        }
    }

    public Map<String, String> fields() {
        return fields;
    }

    FlushRecord record() {
        return record;
    }

    @Nullable
    Long flushSeen() {
        return flushSeen;
    }

    public Position position() {
        return position;
    }

    public ControlFields.Version version(String field) {
        return ControlFields.Version.of(fields.get(field));
    }

    /** The stamp of a result with these labels, if its run begins now. */
    public Stamp stamp(List<SharedLabel> labels) {
        return labels.size() == 1 && labels.get(0).method() != null
                ? of(labels.get(0)).stamp()
                : newStamp(labels);
    }

    private OfMethod of(SharedLabel call) {
        return methods.computeIfAbsent(
                Objects.requireNonNull(call.method()),
                method -> new OfMethod(
                        newStamp(List.of(call)), Digests.of(ControlFields.of(ClusterCommand.ofMethod(method)))));
    }

    private Stamp newStamp(List<SharedLabel> labels) {
        SortedSet<String> reaching = new TreeSet<>();
        labels.forEach(label -> addFields(label, reaching));
        StringBuilder whole = new StringBuilder(fields.getOrDefault(ControlFields.EPOCH, ""));
        StringBuilder exact = new StringBuilder();
        for (String field : reaching) {
            whole.append(ControlFields.lastWhole(fields, field));
            exact.append(ControlFields.lastExact(fields, field));
        }
        return new Stamp(clock, position, Digests.of(whole.toString()), Digests.of(exact.toString()));
    }

    private void addFields(SharedLabel shared, Set<String> reaching) {
        MethodGroup method = shared.method();
        if (method != null) {
            reaching.addAll(ControlFields.naming(method));
        }
        List<Tag> declared = method != null
                ? ControlFields.plainTags(method)
                : List.of(new Tag(shared.label().group().name(), true));
        LabelPath path = shared.label().path();
        tags.forEach((field, flushed) -> {
            if (declared.stream().anyMatch(flushed::overlaps)
                    && (method != null || LabelMatcher.of(flushed.path()).matches(path))) {
                reaching.add(field);
            }
        });
    }

    /** Whether it is certain that no flush known here has reached these labels since they got their stamp. */
    public boolean vouchesFor(Stamp stamp, List<SharedLabel> labels) {
        Stamp now = stamp(labels);
        return now.whole() == stamp.whole()
                && (now.exact() == stamp.exact()
                        || labels.stream().noneMatch(label -> isReached(label, stamp.position())));
    }

    private boolean isReached(SharedLabel shared, Position since) {
        MethodGroup method = shared.method();
        LabelPath path = shared.label().path();
        if (path.value() == LabelPath.ANY) {
            return hasExactFlush(shared, since);
        }
        if (method == null) {
            return record.reachesTag(path, since);
        }
        return record.reachesKey(of(shared).field(), path, since)
                || ControlFields.plainTags(method).stream().anyMatch(tag -> record.reachesTag(tag.path(), since));
    }

    /** The number of the last entry in the record that named a call's own key, or 0. */
    public long lastNaming(SharedLabel call) {
        return record.lastNaming(of(call).field(), call.label().path());
    }

    /** For a label that stands for a whole overload, method or family. */
    private boolean hasExactFlush(SharedLabel shared, Position since) {
        Set<String> reaching = new HashSet<>();
        addFields(shared, reaching);
        return reaching.stream().anyMatch(field -> record.reachesField(Digests.of(field), since));
    }

    /** Whether the node that made a stamp knew of changes that this one has yet to read. */
    public boolean isBehind(Stamp stamp) {
        return clock < stamp.clock();
    }

    /** The generations that the name of a value of format 1 digests. */
    public List<String> generations(MethodGroup method) {
        return ControlFields.reaching(method).stream()
                .map(field -> fields.getOrDefault(field, ""))
                .toList();
    }

    /** Whether anything at all has been flushed within so many nanoseconds before this time on Redis's clock. */
    public boolean hasFlushWithin(long nanos, long redisMillis) {
        String noted = fields.getOrDefault(ControlFields.FLUSHED, "");
        return (flushSeen != null && System.nanoTime() - flushSeen <= nanos)
                || (noted.matches("\\d{1,18}")
                        && redisMillis - Long.parseLong(noted) <= TimeUnit.NANOSECONDS.toMillis(nanos));
    }
}

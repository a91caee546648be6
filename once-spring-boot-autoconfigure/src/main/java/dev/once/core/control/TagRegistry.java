package dev.once.core.control;

import dev.once.core.flush.FlushTarget;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import dev.once.core.label.Tag;
import dev.once.core.store.MethodGroup;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Function;
import java.util.stream.Stream;

/** The tags that the methods of one registry declare. */
public final class TagRegistry {
    private final Map<Tag, Set<MethodGroup>> methods = new ConcurrentHashMap<>();
    private final Map<String, LabelGroup> families = new ConcurrentHashMap<>();

    /** This one, and those of the parent and child contexts and theirs. They share one list. */
    private volatile List<TagRegistry> related = new CopyOnWriteArrayList<>(List.of(this));

    private volatile TableRegistry tables = new TableRegistry();

    /** Tables are families too, but no method declares them. The related registries share them. */
    public TableRegistry tables() {
        return tables;
    }

    public void declare(MethodGroup method) {
        method.tags()
                .forEach(tag -> methods.computeIfAbsent(Tag.parse(tag), any -> new CopyOnWriteArraySet<>())
                        .add(method));
    }

    /** The labels of the tags that begin with a prefix. */
    public LabelGroup family(String prefix) {
        return families.computeIfAbsent(prefix, any -> new LabelGroup(prefix, true));
    }

    /** Lets a flush of a tag pass between this context and its parent. */
    public void relateTo(TagRegistry parent) {
        tables = parent.tables;
        related = parent.related;
        related.add(this);
    }

    void close() {
        related.remove(this);
    }

    Stream<TagRegistry> related() {
        return Stream.concat(Stream.of(this), related.stream()).distinct();
    }

    Stream<Tag> declared() {
        return methods.keySet().stream();
    }

    /** A plain tag reaches its methods whole, and one of a family the results that carry it. */
    Stream<FlushTarget> reachedBy(List<Tag> flushed) {
        return reachedBy(declared ->
                flushed.stream().filter(tag -> tag.overlaps(declared)).map(Tag::path));
    }

    /** What tags of one family reach, where only their digests are known. */
    Stream<FlushTarget> reachedBy(Tag family, Set<LabelPath> flushed) {
        return reachedBy(
                declared -> family.overlaps(declared) && (declared.isFamily() || flushed.contains(declared.path()))
                        ? flushed.stream()
                        : Stream.empty());
    }

    private Stream<FlushTarget> reachedBy(Function<Tag, Stream<LabelPath>> flushedWithin) {
        return methods.entrySet().stream().flatMap(each -> {
            Tag declared = each.getKey();
            List<LabelMatcher> labels =
                    flushedWithin.apply(declared).map(LabelMatcher::of).toList();
            if (labels.isEmpty()) {
                return Stream.empty();
            }
            return declared.isFamily()
                    ? Stream.of(FlushTarget.ofTags(family(declared.text()), labels, List.copyOf(each.getValue())))
                    : each.getValue().stream().map(FlushTarget::of);
        });
    }
}

package dev.once.core.control;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.flush.FlushTarget;
import dev.once.core.key.FlushKey;
import dev.once.core.key.KeyDigest;
import dev.once.core.key.KeyTypes;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Flushes by key on their way between nodes. Each node decides by the types of its own keys whether one is exact there. */
final class ClusterKeyFlushes {

    /** The most kinds of keys that one label lists, which bounds its size in Redis. */
    private static final int MAX_KINDS = 4;

    private ClusterKeyFlushes() {}

    /** The command for the keys of {@code forgetCall}. */
    static ClusterCommand ofCall(MemoizedOverload overload, Collection<Object> keys) {
        List<KeyDigest> digests = keys.stream().map(KeyDigest::of).toList();
        return command(overload.method(), overload.signatureDigest(), digests, Set.of());
    }

    /** The commands for what a {@code @OnceFlush} key gave before and after the body: none if that names no key. */
    static List<ClusterCommand> ofReadings(MethodGroup method, @Nullable FlushKey before, FlushKey after) {
        List<KeyDigest> digests = new ArrayList<>();
        boolean anyWhole = false;
        for (MemoizedOverload overload : method.overloads()) {
            List<Object> keys = overload.keyTypes().keysOnAnyNode(before, after, method.warnings());
            anyWhole |= keys == null;
            Objects.requireNonNullElse(keys, List.of()).forEach(key -> digests.add(KeyDigest.of(key)));
        }
        Set<Long> kinds = digests.stream()
                .map(KeyDigest::kind)
                .filter(kind -> kind != KeyDigest.NULL_KIND)
                .collect(Collectors.toUnmodifiableSet());
        if (kinds.size() > MAX_KINDS || (anyWhole && kinds.isEmpty())) {
            return List.of(ClusterCommand.ofMethod(method));
        }
        return digests.isEmpty() ? List.of() : List.of(command(method, LabelPath.ANY, digests, kinds));
    }

    private static ClusterCommand command(MethodGroup method, long owner, List<KeyDigest> keys, Set<Long> kinds) {
        ClusterCommand whole = ClusterCommand.ofMethod(method);
        return keys.stream().allMatch(KeyDigest::isExact)
                ? whole.only(keys.stream()
                        .map(key -> new LabelMatcher(LabelPath.ofKey(owner, key), kinds))
                        .collect(Collectors.toSet()))
                : whole;
    }

    /**
     * What a label that arrived means for this node's overloads of a method. An overload that it cannot be exact for gets a label
     * of its own with no key, and text gains the enum constants that it names.
     */
    static List<LabelMatcher> interpret(MethodGroup method, LabelMatcher label) {
        List<MemoizedOverload> overloads = method.overloads();
        if (label.comparable().isEmpty()) {
            // During a deploy, the sender may have an overload that has another signature here.
            boolean known = label.path().owner() == LabelPath.ANY
                    || overloads.stream()
                            .anyMatch(overload ->
                                    overload.signatureDigest() == label.path().owner());
            return List.of(known ? label : LabelMatcher.ALL);
        }
        List<LabelMatcher> labels = new ArrayList<>();
        Set<Long> kinds = new HashSet<>(label.comparable());
        Set<Long> named = new HashSet<>(Set.of(label.path().kind()));
        for (MemoizedOverload overload : overloads) {
            KeyTypes types = overload.keyTypes();
            Long kind = types.kind();
            if (kind != null
                    && types.hasConstant(
                            new KeyDigest(label.path().kind(), label.path().value()))) {
                kinds.add(kind);
                named.add(kind);
            } else if (types.isKnown()
                    && label.path().kind() != KeyDigest.NULL_KIND
                    && (kind == null || !label.comparable().contains(kind))) {
                method.warnings()
                        .once(
                                "flushed whole",
                                "was flushed whole, because a @OnceFlush key from another node was no value of the one immutable "
                                        + "type that its keys have. To flush less, give the reader and the writer tags, such as \"product:#{#id}\"");
                labels.add(LabelMatcher.of(LabelPath.ofOwner(overload.signatureDigest())));
            }
        }
        Set<Long> comparable = label.path().kind() == KeyDigest.NULL_KIND ? Set.of() : Set.copyOf(kinds);
        named.forEach(kind -> labels.add(new LabelMatcher(
                new LabelPath(label.path().owner(), kind, label.path().value()), comparable)));
        return labels;
    }

    /** What interpreted labels reach in a method. */
    static Stream<FlushTarget> reachedBy(MethodGroup method, Set<LabelMatcher> labels) {
        List<MemoizedOverload> overloads = method.overloads();
        if (labels.contains(LabelMatcher.ALL)
                || !overloads.stream().allMatch(overload -> overload.origin().singleton())) {
            return Stream.of(FlushTarget.of(method));
        }
        return overloads.stream().map(overload -> reachedBy(overload, labels));
    }

    private static FlushTarget reachedBy(MemoizedOverload overload, Set<LabelMatcher> labels) {
        long owner = overload.signatureDigest();
        List<LabelMatcher> matchers = labels.stream()
                .filter(label ->
                        label.path().owner() == LabelPath.ANY || label.path().owner() == owner)
                .map(label -> new LabelMatcher(
                        new LabelPath(owner, label.path().kind(), label.path().value()), label.comparable()))
                .toList();
        MethodGroup method = overload.method();
        // A digest cannot be looked up, so the stores put their keys into the index of labels.
        return new FlushTarget(
                method.labels(),
                matchers,
                List.of(method),
                () -> overload.stores().all().stream()
                        .mapToLong(store -> store.flushKeys(List.of(), false))
                        .sum());
    }
}

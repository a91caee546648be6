package dev.once.core.flush;

import dev.once.core.key.KeyDigest;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.ResultStore;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;

/**
 * What a flush reaches in one method or family of tags.
 *
 * @param methods the one method, or those that declare the family
 * @param clear removes the method's own entries, most of which are in no index, and tells how many went
 */
public record FlushTarget(LabelGroup group, List<LabelMatcher> labels, List<MethodGroup> methods, LongSupplier clear) {

    /** A method's results, in every instance. */
    public static FlushTarget of(MethodGroup method) {
        return of(
                method,
                List.of(LabelMatcher.ALL),
                () -> method.overloads().stream()
                        .flatMap(overload -> overload.stores().all().stream())
                        .mapToLong(ResultStore::flushAll)
                        .sum());
    }

    /** An overload's results, in one instance. */
    public static FlushTarget of(MemoizedOverload overload, Object instance) {
        return of(
                overload.method(),
                List.of(LabelMatcher.of(LabelPath.ofOwner(overload.ownerDigest(instance)))),
                inStore(overload, instance, ResultStore::flushAll));
    }

    /** The results of some frozen keys, in one instance and for every {@code varyBy} value. */
    public static FlushTarget ofKeys(
            MemoizedOverload overload, Object instance, Collection<Object> keys, boolean otherKinds) {
        List<LabelMatcher> labels = new ArrayList<>();
        boolean exact = true;
        for (Object key : keys) {
            KeyDigest digest = KeyDigest.of(key);
            exact &= digest.isExact();
            labels.add(new LabelMatcher(
                    LabelPath.ofKey(overload.ownerDigest(instance), digest),
                    otherKinds && digest.kind() != KeyDigest.NULL_KIND ? Set.of(digest.kind()) : Set.of()));
        }
        boolean byLookUp = exact;
        return of(overload.method(), labels, inStore(overload, instance, store -> store.flushKeys(keys, byLookUp)));
    }

    /** The results that carry a tag of a family. */
    public static FlushTarget ofTags(LabelGroup family, List<LabelMatcher> tags, List<MethodGroup> methods) {
        return new FlushTarget(family, tags, methods, () -> 0);
    }

    /** Whether a transaction repeats it when it ends. */
    boolean transactional() {
        return methods.stream().anyMatch(MethodGroup::isTransactional);
    }

    private static FlushTarget of(MethodGroup method, List<LabelMatcher> labels, LongSupplier clear) {
        return new FlushTarget(method.labels(), labels, List.of(method), clear);
    }

    private static LongSupplier inStore(MemoizedOverload overload, Object instance, ToLongFunction<ResultStore> clear) {
        return () -> {
            ResultStore store = overload.stores().find(instance);
            return store == null ? 0 : clear.applyAsLong(store);
        };
    }
}

package dev.once.core.structure;

import dev.once.core.key.EqualityKind;
import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which elements of two sets or maps belong together, and has each pair compared. They are paired by what the rules
 * know, or else by their plain values. Only where neither decides are they paired by trial.
 */
record ElementPairing(ComparisonRules rules, EntitySupport entities, Findings findings, Walk walk) {

    /** Compares two parts, and adds their differences to the findings. */
    @FunctionalInterface
    interface Walk {
        void compare(@Nullable Object one, @Nullable Object other, FieldPath path);
    }

    /** An element of the second result that has no partner yet. */
    private record Candidate(@Nullable Object value, FieldPath path) {}

    /** Compares equally many elements or entries. {@code container} holds the {@code others}, and lies at {@code path}. */
    void compareUnordered(Collection<?> ones, Collection<?> others, Object container, FieldPath path) {
        Function<@Nullable Object, @Nullable Object> key =
                each -> container instanceof Map && each instanceof Map.Entry<?, ?> entry ? entry.getKey() : each;
        List<Candidate> candidates = new ArrayList<>();
        IdentityHashMap<@Nullable Object, Integer> positions = new IdentityHashMap<>();
        for (Object right : others) {
            positions.put(key.apply(right), candidates.size());
            candidates.add(new Candidate(detached(right), path.element(container, candidates.size())));
        }
        List<@Nullable Object> unpaired = new ArrayList<>();
        BitSet taken = new BitSet();
        for (Object left : ones) {
            Object own = key.apply(left);
            Integer position = positions.remove(own == null ? null : rules.counterpart(entities.unwrap(own)));
            if (position == null) {
                unpaired.add(detached(left));
            } else {
                taken.set(position);
                compare(left, candidates.get(position));
            }
        }
        List<Candidate> free = new ArrayList<>();
        IntStream.range(0, candidates.size()).filter(i -> !taken.get(i)).forEach(i -> free.add(candidates.get(i)));
        pair(unpaired, free);
    }

    /** Some maps move one entry object along as they iterate. */
    private static @Nullable Object detached(@Nullable Object element) {
        return element instanceof Map.Entry<?, ?> entry ? new AbstractMap.SimpleImmutableEntry<>(entry) : element;
    }

    /** Pairs each element with the only one that has its plain values, or else with an equal one. */
    private void pair(List<@Nullable Object> ones, List<Candidate> others) {
        Map<Integer, List<Candidate>> byHash = byHash(others, each -> hash(each.value(), 2));
        List<@Nullable Object> rest = new ArrayList<>();
        this.<@Nullable Object>byHash(ones, each -> hash(each, 2)).forEach((hash, group) -> {
            List<Candidate> alike = byHash.getOrDefault(hash, List.of());
            if (group.size() == 1 && alike.size() == 1) {
                compare(group.get(0), alike.remove(0));
                return;
            }
            for (Object one : group) {
                if (!findings.hasFailedTrial() && !removeEqual(one, alike)) {
                    rest.add(one);
                }
            }
        });
        List<Candidate> left = new ArrayList<>();
        byHash.values().forEach(left::addAll);
        if (rest.size() > 1 && !findings.isOnQuickTrial()) {
            // What the rules excuse changes a hash, and an element that differs must not take such a one's partner.
            rest.removeIf(one -> removeEqual(one, left));
        }
        for (int i = 0; i < rest.size() && !findings.hasFailedTrial(); i++) {
            removeClosest(rest.get(i), left);
        }
    }

    private <T extends @Nullable Object> Map<Integer, List<T>> byHash(List<T> elements, ToIntFunction<T> hash) {
        Map<Integer, List<T>> groups = new LinkedHashMap<>();
        elements.forEach(each -> groups.computeIfAbsent(hash.applyAsInt(each), any -> new ArrayList<>(1))
                .add(each));
        return groups;
    }

    private boolean removeEqual(@Nullable Object one, List<Candidate> candidates) {
        for (int i = 0; i < candidates.size(); i++) {
            if (attempt(one, candidates.get(i), true).isEmpty()) {
                candidates.remove(i);
                return true;
            }
        }
        return false;
    }

    /** An element that equals none gets the one that differs least, so that its path is the true one. */
    private void removeClosest(@Nullable Object one, List<Candidate> candidates) {
        if (candidates.size() == 1) {
            compare(one, candidates.remove(0));
            return;
        }
        boolean quick = findings.isOnQuickTrial();
        int best = 0;
        List<FieldPath> least = attempt(one, candidates.get(0), quick);
        for (int i = 1; i < candidates.size() && !least.isEmpty(); i++) {
            List<FieldPath> found = attempt(one, candidates.get(i), quick);
            // On a tie, an entry goes with the one that has its key.
            if (found.size() < least.size()
                    || (found.size() == least.size()
                            && hash(one, 2) == hash(candidates.get(i).value(), 2))) {
                best = i;
                least = found;
            }
        }
        candidates.remove(best);
        least.forEach(findings::add);
    }

    private List<FieldPath> attempt(@Nullable Object one, Candidate other, boolean quick) {
        return findings.attempt(quick, () -> compare(one, other));
    }

    private void compare(@Nullable Object one, Candidate other) {
        walk.compare(one, other.value(), other.path());
    }

    /** A hash of the plain values near the top of a part, which equal parts share. */
    private int hash(@Nullable Object given, int depth) {
        Object part = given == null ? null : entities.unwrap(given);
        if (part instanceof Map.Entry<?, ?> entry) {
            return hash(entry.getKey(), depth);
        }
        if (part == null || part instanceof Enum || (Types.isJdk(part.getClass()) && EqualityKind.isImmutable(part))) {
            return Objects.hashCode(part);
        }
        int hash = 0;
        if (depth > 0 && !(part instanceof Collection || part instanceof Map || entities.isUnloaded(part))) {
            for (Field field : ObjectFields.of(part.getClass()).readable()) {
                hash = entities.isBookkeeping(field) || !rules.compares(part, field)
                        ? hash
                        : 31 * hash + hash(ObjectFields.read(field, part), depth - 1);
            }
        }
        return hash;
    }
}

package dev.once.core.structure;

import dev.once.core.key.EqualityKind;
import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.net.URL;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares two object graphs field by field, since an application's {@code equals} may be absent or look at an id alone. It
 * calls no getter and loads nothing. The JDK's classes have closed fields, so its containers are compared by their elements,
 * and its other classes by {@code equals}.
 *
 * <p>A pair of objects that is met again counts as equal, so cycles end. The elements of sets and maps are paired by what the
 * rules know, or else by their plain values. Only where neither decides are they paired by trial. A trial that fails takes back
 * what it assumed, which can take exponential time, so trials have a budget.
 */
public final class StructuralComparer {

    /** Two objects, by identity. */
    private record Pair(Object one, Object other) {
        @Override
        public boolean equals(@Nullable Object that) {
            return that instanceof Pair pair && one == pair.one && other == pair.other;
        }

        @Override
        public int hashCode() {
            return 31 * System.identityHashCode(one) + System.identityHashCode(other);
        }
    }

    /** An element of the second result that has no partner yet. */
    private record Candidate(@Nullable Object value, FieldPath path) {}

    /** Ends a walk at a limit. */
    private static final class CutOff extends RuntimeException {
        private static final long serialVersionUID = 1L;

        CutOff() {
            super(null, null, false, false);
        }
    }

    private enum Trial {
        NONE,
        /** It finds all differences. */
        FULL,
        /** It ends at the first. */
        QUICK
    }

    private static final int MAX_PARTS_ON_TRIAL = 1_000_000;

    private final ComparisonRules rules;
    private final EntitySupport entities;
    private final Set<Pair> assumed = new HashSet<>();
    private final Deque<Pair> inOrder = new ArrayDeque<>();

    /** Outside a trial, objects wait here for their turn. So a path is a short one, and a long chain needs no stack. */
    private final Deque<Runnable> waiting = new ArrayDeque<>();

    private List<FieldPath> differences = new ArrayList<>();
    private Trial trial = Trial.NONE;
    private int partsOnTrial;
    private long parts;
    private int equalValues;
    private boolean skipped;
    private boolean doubtful;
    private @Nullable Object entity;
    private @Nullable String unloaded;

    private StructuralComparer(ComparisonRules rules, EntitySupport entities) {
        this.rules = rules;
        this.entities = entities;
    }

    public static Comparison compare(
            @Nullable Object one, @Nullable Object other, ComparisonRules rules, EntitySupport entities) {
        StructuralComparer walk = new StructuralComparer(rules, entities);
        List<FieldPath> found = walk.differences;
        boolean cutOff = false;
        try {
            walk.compare(one, other, FieldPath.ROOT);
            while (!walk.waiting.isEmpty()) {
                walk.waiting.remove().run();
            }
        } catch (RuntimeException | StackOverflowError | LinkageError e) {
            // Besides a limit, this is a collection that another thread changes, or an equals that throws.
            cutOff = true;
        }
        return new Comparison(
                List.copyOf(found), walk.equalValues, walk.skipped, walk.doubtful, cutOff, walk.entity, walk.unloaded);
    }

    @SuppressWarnings("ReferenceEquality")
    private void compare(@Nullable Object left, @Nullable Object right, FieldPath path) {
        if (hasFailedTrial()) {
            return;
        }
        if (++parts > rules.maxParts()
                || path.depth > rules.maxDepth()
                || (trial != Trial.NONE && ++partsOnTrial > MAX_PARTS_ON_TRIAL)) {
            throw new CutOff();
        }
        if (left == right || left == null || right == null) {
            note(left == right, path, left, right);
            return;
        }
        Object one = entities.unwrap(JdkWrappers.open(left));
        Object other = entities.unwrap(JdkWrappers.open(right));
        if (one == other) {
            equalValues++;
        } else if (entities.isUnloaded(one) || entities.isUnloaded(other)) {
            unloaded = unloaded != null ? unloaded : path.association();
            skipped = true;
        } else if (one instanceof Map
                ? other instanceof Map
                : one instanceof Collection && other instanceof Collection) {
            if (!rules.areAlike(left, right)) {
                note(false, path, one, other);
            } else if (isNew(one, other, path)) {
                compareElements(one, other, rules.keepsOrder(left, right), path);
                if (one.getClass() == other.getClass()) {
                    compareFields(one, other, path);
                }
            }
        } else {
            compareObjects(one, other, path);
        }
    }

    private void compare(@Nullable Object one, Candidate other) {
        compare(one, other.value(), other.path());
    }

    private void compareObjects(Object one, Object other, FieldPath path) {
        if (one instanceof Map.Entry<?, ?> entry && other instanceof Map.Entry<?, ?> second) {
            compare(entry.getKey(), second.getKey(), path);
            compare(entry.getValue(), second.getValue(), path);
        } else if (one.getClass() != other.getClass() || one instanceof Enum) {
            note(false, path, one, other);
        } else if (one instanceof Optional<?> optional) {
            compare(optional.orElse(null), ((Optional<?>) other).orElse(null), path);
        } else if (one instanceof AtomicReference<?> reference) {
            compare(reference.get(), ((AtomicReference<?>) other).get(), path);
        } else if (one instanceof Object[]) {
            if (isNew(one, other, path)) {
                compareElements(one, other, true, path);
            }
        } else if (Types.isJdk(one.getClass()) || one.getClass().isArray()) {
            compareClosed(one, other, path);
        } else if (Types.isResource(one)) {
            skipped = true;
        } else if (isNew(one, other, path)) {
            if (trial == Trial.NONE) {
                waiting.add(() -> compareFields(one, other, path));
            } else {
                compareFields(one, other, path);
            }
            ObjectFields fields = ObjectFields.of(one.getClass());
            if (fields.closed() && fields.readable().isEmpty()) {
                compareClosed(one, other, path);
            } else {
                skipped |= fields.closed();
            }
        }
    }

    /** For an object whose fields cannot be read. */
    private void compareClosed(Object one, Object other, FieldPath path) {
        if (one instanceof String
                || one instanceof Long
                || one instanceof Integer
                || one.getClass().isArray()) {
            note(Objects.deepEquals(one, other), path, one, other);
        } else if (one instanceof Number
                || one instanceof CharSequence
                || one instanceof AtomicBoolean
                || one instanceof URL) {
            // Some of these have no equals, and that of a URL asks the name server.
            note(one.toString().equals(other.toString()), path, one, other);
        } else if (one.equals(other)) {
            equalValues++;
        } else if (hasEquals(one.getClass()) || one instanceof Class) {
            note(false, path, one, other);
        } else {
            skipped = true;
        }
    }

    private static boolean hasEquals(Class<?> type) {
        return Stream.of(type.getMethods())
                .anyMatch(method -> method.getName().equals("equals") && method.getDeclaringClass() != Object.class);
    }

    private void compareFields(Object one, Object other, FieldPath path) {
        for (Field field : ObjectFields.of(one.getClass()).readable()) {
            if (!entities.isBookkeeping(field) && rules.compares(one, field)) {
                compare(ObjectFields.read(field, one), ObjectFields.read(field, other), path.field(other, field));
            }
        }
    }

    private void compareElements(Object one, Object other, boolean keepsOrder, FieldPath path) {
        Collection<?> ones = elements(one);
        Collection<?> others = elements(other);
        if (ones.isEmpty() || ones.size() != others.size()) {
            note(ones.size() == others.size(), path, one, other);
            return;
        }
        if (keepsOrder || !(ones instanceof Set && others instanceof Set)) {
            Iterator<?> each = others.iterator();
            int index = 0;
            for (Object left : ones) {
                compare(left, each.next(), path.element(other, index++));
            }
            return;
        }
        Function<@Nullable Object, @Nullable Object> key =
                each -> one instanceof Map && each instanceof Map.Entry<?, ?> entry ? entry.getKey() : each;
        List<Candidate> candidates = new ArrayList<>();
        IdentityHashMap<@Nullable Object, Integer> positions = new IdentityHashMap<>();
        for (Object right : others) {
            positions.put(key.apply(right), candidates.size());
            candidates.add(new Candidate(detached(right), path.element(other, candidates.size())));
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

    private static Collection<?> elements(Object container) {
        if (container instanceof Object[] array) {
            return Arrays.asList(array);
        }
        return container instanceof Map<?, ?> map ? map.entrySet() : (Collection<?>) container;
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
                if (!hasFailedTrial() && !removeEqual(one, alike)) {
                    rest.add(one);
                }
            }
        });
        List<Candidate> left = new ArrayList<>();
        byHash.values().forEach(left::addAll);
        if (rest.size() > 1 && trial != Trial.QUICK) {
            // What the rules excuse changes a hash, and an element that differs must not take such a one's partner.
            rest.removeIf(one -> removeEqual(one, left));
        }
        for (int i = 0; i < rest.size() && !hasFailedTrial(); i++) {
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
            if (attempt(one, candidates.get(i), Trial.QUICK).isEmpty()) {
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
        Trial kind = trial == Trial.QUICK ? Trial.QUICK : Trial.FULL;
        int best = 0;
        List<FieldPath> least = attempt(one, candidates.get(0), kind);
        for (int i = 1; i < candidates.size() && !least.isEmpty(); i++) {
            List<FieldPath> found = attempt(one, candidates.get(i), kind);
            // On a tie, an entry goes with the one that has its key.
            if (found.size() < least.size()
                    || (found.size() == least.size()
                            && hash(one, 2) == hash(candidates.get(i).value(), 2))) {
                best = i;
                least = found;
            }
        }
        candidates.remove(best);
        differences.addAll(least);
    }

    /** Compares two parts on trial, and returns their differences. */
    private List<FieldPath> attempt(@Nullable Object one, Candidate other, Trial kind) {
        List<FieldPath> outer = differences;
        boolean wasDoubtful = doubtful;
        Trial outerTrial = trial;
        List<FieldPath> found = new ArrayList<>();
        int known = inOrder.size();
        differences = found;
        trial = kind;
        compare(one, other);
        doubtful = found.isEmpty() ? doubtful : wasDoubtful;
        differences = outer;
        trial = outerTrial;
        while (!found.isEmpty() && inOrder.size() > known) {
            assumed.remove(inOrder.removeLast());
        }
        return found;
    }

    private boolean hasFailedTrial() {
        return trial == Trial.QUICK && !differences.isEmpty();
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

    /** Whether a pair is yet to be compared. From now on it counts as equal. */
    private boolean isNew(Object one, Object other, FieldPath path) {
        Pair pair = new Pair(one, other);
        if (!assumed.add(pair)) {
            return false;
        }
        inOrder.add(pair);
        if (entity == null && entities.isEntity(one.getClass())) {
            entity = one;
        }
        if (rules.keepsAliases()) {
            // The pair of an object with itself says that it has a partner already.
            Pair taken = new Pair(one, one);
            if (assumed.add(taken)) {
                inOrder.add(taken);
            } else {
                note(false, path, one, other);
            }
        }
        return true;
    }

    private void note(boolean equal, FieldPath path, @Nullable Object one, @Nullable Object other) {
        if (equal) {
            equalValues++;
            return;
        }
        ComparisonRules.Verdict verdict = rules.judge(path, one, other);
        if (verdict == ComparisonRules.Verdict.DIFFERENT) {
            differences.add(path);
        } else {
            skipped = true;
            doubtful |= verdict == ComparisonRules.Verdict.DOUBTFUL;
        }
    }
}

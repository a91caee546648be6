package dev.once.core.structure;

import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.net.URL;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Compares two object graphs field by field, since an application's {@code equals} may be absent or look at an id alone. It
 * calls no getter and loads nothing. The JDK's classes have closed fields, so its containers are compared by their elements,
 * and its other classes by {@code equals}.
 *
 * <p>A pair of objects that is met again counts as equal, so cycles end. {@link ElementPairing} decides which elements of two
 * sets or maps to compare, if need be by trial. That can take exponential time, so trials have a budget.
 */
public final class StructuralComparer {

    /** Ends a walk at a limit. */
    private static final class CutOff extends RuntimeException {
        private static final long serialVersionUID = 1L;

        CutOff() {
            super(null, null, false, false);
        }
    }

    private static final int MAX_PARTS_ON_TRIAL = 1_000_000;

    private final ComparisonRules rules;
    private final EntitySupport entities;
    private final Findings findings = new Findings();

    /** Outside a trial, objects wait here for their turn. So a path is a short one, and a long chain needs no stack. */
    private final Deque<Runnable> waiting = new ArrayDeque<>();

    private int partsOnTrial;
    private long parts;
    private int equalValues;
    private boolean skipped;
    private @Nullable Object entity;
    private @Nullable String unloaded;

    private StructuralComparer(ComparisonRules rules, EntitySupport entities) {
        this.rules = rules;
        this.entities = entities;
    }

    public static Comparison compare(
            @Nullable Object one, @Nullable Object other, ComparisonRules rules, EntitySupport entities) {
        StructuralComparer walk = new StructuralComparer(rules, entities);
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
                walk.findings.differences(),
                walk.equalValues,
                walk.skipped,
                walk.findings.isDoubtful(),
                cutOff,
                walk.entity,
                walk.unloaded);
    }

    @SuppressWarnings("ReferenceEquality")
    private void compare(@Nullable Object left, @Nullable Object right, FieldPath path) {
        if (findings.hasFailedTrial()) {
            return;
        }
        if (++parts > rules.maxParts()
                || path.depth > rules.maxDepth()
                || (findings.isOnTrial() && ++partsOnTrial > MAX_PARTS_ON_TRIAL)) {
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
            if (findings.isOnTrial()) {
                compareFields(one, other, path);
            } else {
                waiting.add(() -> compareFields(one, other, path));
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
        } else {
            new ElementPairing(rules, entities, findings, this::compare).compareUnordered(ones, others, other, path);
        }
    }

    private static Collection<?> elements(Object container) {
        if (container instanceof Object[] array) {
            return Arrays.asList(array);
        }
        return container instanceof Map<?, ?> map ? map.entrySet() : (Collection<?>) container;
    }

    /** Whether a pair is yet to be compared. From now on it counts as equal. */
    private boolean isNew(Object one, Object other, FieldPath path) {
        if (!findings.assumeEqual(one, other)) {
            return false;
        }
        if (entity == null && entities.isEntity(one.getClass())) {
            entity = one;
        }
        // The pair of an object with itself says that it has a partner already.
        if (rules.keepsAliases() && !findings.assumeEqual(one, one)) {
            note(false, path, one, other);
        }
        return true;
    }

    private void note(boolean equal, FieldPath path, @Nullable Object one, @Nullable Object other) {
        if (equal) {
            equalValues++;
            return;
        }
        ComparisonRules.Verdict verdict = rules.judge(path, one, other);
        skipped |= verdict != ComparisonRules.Verdict.DIFFERENT;
        if (verdict == ComparisonRules.Verdict.DIFFERENT) {
            findings.add(path);
        } else if (verdict == ComparisonRules.Verdict.DOUBTFUL) {
            findings.doubt();
        }
    }
}

package dev.once.core.result;

import dev.once.core.key.EqualityKind;
import dev.once.core.structure.ObjectFields;
import dev.once.core.support.Types;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One bounded look through a result, nearest parts first. It reads fields and calls none of the application's getters. */
final class ResultParts {

    private static final int MAX_DEPTH = 4;
    private static final int MAX_PARTS = 256;

    /** The elements of one collection tend to be alike, and must leave room for what they hold. */
    private static final int MAX_ELEMENTS = 32;

    /** Spring Data's interface projections, which hand out the parts of their target. */
    private static final String TARGET_AWARE = "org.springframework.data.projection.TargetAware";

    private static final Set<String> PROJECTIONS = Set.of(TARGET_AWARE);

    interface Visitor {
        /** Sees a part, and returns whether to look into it. */
        boolean visit(Object part, int depth);
    }

    private record Part(Object value, int depth) {}

    private final Queue<Part> pending = new ArrayDeque<>(4);
    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>(4));

    private ResultParts() {}

    static void visit(Object result, Visitor visitor) {
        ResultParts parts = new ResultParts();
        parts.add(result, 0);
        for (Part part = parts.pending.poll(); part != null; part = parts.pending.poll()) {
            if (visitor.visit(part.value(), part.depth()) && !Types.isResource(part.value())) {
                try {
                    parts.open(part.value(), part.depth());
                } catch (RuntimeException e) {
                    // A JDK view hides the collection behind it, and only that one's failure tells what it is.
                    visitor.visit(e, part.depth());
                }
            }
        }
    }

    private void open(Object value, int depth) {
        Class<?> type = value.getClass();
        if (value instanceof Object[] array) {
            addAll(Arrays.asList(array), depth);
        } else if (value instanceof Optional<?> optional) {
            add(optional.orElse(null), depth);
        } else if (Proxy.isProxyClass(type) && Types.isAny(type, PROJECTIONS)) {
            add(targetOf(value), depth + 1);
        } else if (!Types.isJdk(type)) {
            int inner = value instanceof Record || type.isHidden() ? depth : depth + 1;
            for (Field field : ObjectFields.of(type).readable()) {
                add(field.getType().isPrimitive() ? null : ObjectFields.read(field, value), inner);
            }
        } else if (value instanceof Collection<?> collection) {
            addAll(collection, depth);
        } else if (value instanceof Map<?, ?> map) {
            addAll(map.values(), depth);
        }
    }

    private static @Nullable Object targetOf(Object projection) {
        try {
            return Class.forName(TARGET_AWARE, false, projection.getClass().getClassLoader())
                    .getMethod("getTarget")
                    .invoke(projection);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private void addAll(Collection<?> elements, int depth) {
        Iterator<?> each = elements.iterator();
        for (int i = 0; i < MAX_ELEMENTS && each.hasNext(); i++) {
            add(each.next(), depth);
        }
    }

    private void add(@Nullable Object value, int depth) {
        if (value != null
                && depth <= MAX_DEPTH
                && seen.size() < MAX_PARTS
                && !EqualityKind.isImmutable(value)
                && seen.add(value)) {
            pending.add(new Part(value, depth));
        }
    }
}

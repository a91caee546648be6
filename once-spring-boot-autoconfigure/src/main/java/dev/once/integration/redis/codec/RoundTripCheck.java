package dev.once.integration.redis.codec;

import dev.once.core.structure.Comparison;
import dev.once.core.structure.ComparisonRules;
import dev.once.core.structure.EntitySupport;
import dev.once.core.structure.StructuralComparer;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** Compares a result with what came back from JSON. Another node's callers must not be able to tell the two apart. */
final class RoundTripCheck implements ComparisonRules {

    private RoundTripCheck() {}

    static boolean test(@Nullable Object value, @Nullable Object copy) {
        Comparison found = StructuralComparer.compare(value, copy, new RoundTripCheck(), EntitySupport.NONE);
        return found.differences().isEmpty() && !found.skipped() && !found.cutOff();
    }

    /** Also the transient fields: JSON leaves them out, but a caller sees them. */
    @Override
    public boolean compares(Object owner, Field field) {
        return !field.isSynthetic()
                && !((owner instanceof Collection || owner instanceof Map) && PlainContainers.isPlain(owner));
    }

    @Override
    public boolean areAlike(Object value, Object copy) {
        if (PlainContainers.isPlain(value)) {
            return true;
        }
        if (value.getClass() != copy.getClass()) {
            return false;
        }
        return (value instanceof SortedMap || value instanceof SortedSet)
                ? Objects.equals(PlainContainers.comparator(value), PlainContainers.comparator(copy))
                : !TypeShape.isJdk(value.getClass());
    }

    /** Two hash sets of different capacity list the same elements in different orders, and promise none. */
    @Override
    public boolean keepsOrder(Object value, Object copy) {
        return value.getClass() != copy.getClass()
                || (value.getClass() != HashSet.class && value.getClass() != HashMap.class);
    }
}

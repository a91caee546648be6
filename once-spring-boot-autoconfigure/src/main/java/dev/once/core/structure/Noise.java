package dev.once.core.structure;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The places in a fresh result at which another fresh result differed. A place is known in two ways, and either will do. Its
 * owner finds it in an object that several routes lead to. Its route finds it in a view that makes its elements anew.
 */
public final class Noise {

    public static final Noise NONE = new Noise(List.of());

    /** A field or element of one object, by identity. */
    private record Slot(@Nullable Object owner, @Nullable Field field, int index) {

        static Slot of(FieldPath path) {
            return new Slot(path.owner, path.field, path.index);
        }

        @Override
        public boolean equals(@Nullable Object that) {
            return that instanceof Slot slot
                    && owner == slot.owner
                    && index == slot.index
                    && Objects.equals(field, slot.field);
        }

        @Override
        public int hashCode() {
            return 31 * System.identityHashCode(owner) + index;
        }
    }

    private final Set<Slot> slots = new HashSet<>();
    private final Set<List<Object>> routes = new HashSet<>();

    /** Routes through any element of one list or set, which lead to noise in several. */
    private final Set<List<Object>> recurring = new HashSet<>();

    public Noise(List<FieldPath> places) {
        Set<List<Object>> seen = new HashSet<>();
        for (FieldPath place : places) {
            slots.add(Slot.of(place));
            if (routes.add(route(place, null))) {
                routesThroughAny(place).filter(route -> !seen.add(route)).forEach(recurring::add);
            }
        }
    }

    boolean covers(FieldPath path) {
        return !slots.isEmpty()
                && (path.upwards().map(Slot::of).anyMatch(slots::contains)
                        || path.upwards().anyMatch(each -> routes.contains(route(each, null))));
    }

    /** Whether several other elements are noisy at this place. In a shuffled list, say, two runs agree on a few by chance. */
    boolean surrounds(FieldPath path) {
        return !recurring.isEmpty()
                && path.upwards().flatMap(Noise::routesThroughAny).anyMatch(recurring::contains);
    }

    private static Stream<List<Object>> routesThroughAny(FieldPath path) {
        return path.upwards()
                .filter(step -> step.owner != null && step.field == null && !(step.owner instanceof Map))
                .map(step -> route(path, step));
    }

    /** The fields and indexes of a path, without the index of one step. */
    @SuppressWarnings("ReferenceEquality")
    private static List<Object> route(FieldPath path, @Nullable FieldPath any) {
        List<Object> steps = new ArrayList<>(path.depth);
        for (FieldPath step = path; step.parent != null; step = step.parent) {
            steps.add(step.field != null ? step.field : Integer.valueOf(step == any ? -1 : step.index));
        }
        return steps;
    }
}

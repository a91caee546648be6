package dev.once.core.key;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.Spliterators;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The keys that a flush reaches in one overload. Where it goes by hash it may reach too many, which costs only a miss. */
public final class KeySelection {

    private final Set<Object> keys;

    /** The fixed hashes of the keys that hold an object which may change, and with it what its {@code equals} says. */
    private final Set<Integer> hashes;

    /** The hashes of what the keys' collections hold. */
    private final Set<Integer> members;

    private final boolean tuples;

    private KeySelection(Set<Object> keys, Set<Integer> members, boolean tuples) {
        this.keys = keys;
        this.hashes = keys.stream()
                .filter(KeySelection::mayChange)
                .map(Object::hashCode)
                .collect(Collectors.toSet());
        this.members = members;
        this.tuples = tuples;
    }

    /** These keys, from {@link Keys#frozen}. */
    public static KeySelection of(Set<Object> keys) {
        return new KeySelection(keys, Set.of(), false);
    }

    /**
     * These keys, and those whose collection shares an element with theirs: a write to a batch outdates each batch that
     * overlaps it.
     *
     * @param tuples whether the overload's keys are lists of separate values, as {@code {#shop, #id}} gives, and no batches
     */
    public static KeySelection withOverlaps(Set<Object> keys, boolean tuples) {
        Set<Integer> members = new HashSet<>();
        for (Object key : keys) {
            anyMember(key, tuples, hash -> {
                members.add(hash);
                return false;
            });
        }
        return new KeySelection(keys, members, tuples);
    }

    /** What either selection of one overload reaches. */
    public KeySelection and(KeySelection other) {
        return new KeySelection(union(keys, other.keys), union(members, other.members), tuples);
    }

    /** The keys, if looking each one up finds all that is reached. */
    public Optional<Set<Object>> exactKeys() {
        return hashes.isEmpty() && members.isEmpty() ? Optional.of(keys) : Optional.empty();
    }

    public boolean covers(Object key) {
        Object base = Keys.base(key);
        try {
            return keys.contains(base)
                    || hashes.contains(base.hashCode())
                    || (!members.isEmpty() && anyMember(base, tuples, members::contains));
        } catch (RuntimeException | StackOverflowError e) {
            // A stored element that can no longer be hashed may be one of them.
            return true;
        }
    }

    private static boolean mayChange(@Nullable Object frozen) {
        if (frozen instanceof Snapshot snapshot) {
            return !(snapshot instanceof Snapshot.Flat)
                    && (Snapshot.originOf(snapshot) != null || inside(snapshot).anyMatch(KeySelection::mayChange));
        }
        return frozen instanceof CompositeKey
                ? inside(frozen).anyMatch(KeySelection::mayChange)
                : EqualityKind.of(frozen) != EqualityKind.SCALAR;
    }

    /** Offers the hash of each element of a key's collections, until one is accepted. */
    private static boolean anyMember(@Nullable Object frozen, boolean tuple, IntPredicate accepts) {
        if (!(frozen instanceof Snapshot snapshot)) {
            return frozen instanceof CompositeKey && inside(frozen).anyMatch(part -> anyMember(part, tuple, accepts));
        }
        if (tuple || snapshot.kind() == Optional.class) {
            return inside(snapshot).anyMatch(part -> anyMember(part, false, accepts));
        }
        Iterator<?> elements = snapshot.elements();
        if (snapshot instanceof Snapshot.Flat) {
            Object copy = elements.next();
            return copy instanceof long[] ids
                    ? Arrays.stream(ids).mapToInt(Long::hashCode).anyMatch(accepts)
                    : copy instanceof int[] small && Arrays.stream(small).anyMatch(accepts);
        }
        if (Map.class.isAssignableFrom(snapshot.kind())) {
            return false;
        }
        while (elements.hasNext()) {
            if (accepts.test(Objects.hashCode(elements.next()))) {
                return true;
            }
        }
        return false;
    }

    private static Stream<?> inside(@Nullable Object frozen) {
        if (frozen instanceof Snapshot snapshot) {
            return StreamSupport.stream(Spliterators.spliteratorUnknownSize(snapshot.elements(), 0), false);
        }
        return frozen instanceof CompositeKey key ? Arrays.stream(key.parts()) : Stream.empty();
    }

    private static <T> Set<T> union(Set<T> first, Set<T> second) {
        return Stream.concat(first.stream(), second.stream()).collect(Collectors.toSet());
    }
}

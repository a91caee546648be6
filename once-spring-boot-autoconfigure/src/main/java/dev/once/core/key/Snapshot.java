package dev.once.core.key;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a mutable argument held before its run. It is compared with a live argument without copying that. */
abstract sealed class Snapshot {

    private final Class<?> kind;
    private final @Nullable Object origin;
    private final int hash;
    final List<@Nullable Object> items;

    private Snapshot(Class<?> kind, @Nullable Object origin, List<@Nullable Object> items, int hash) {
        this.kind = kind;
        this.origin = origin;
        this.items = items;
        this.hash = hash;
    }

    /** Compares a frozen value with a frozen or a live one. */
    static boolean same(@Nullable Object frozen, @Nullable Object other) {
        return frozen instanceof Snapshot snapshot
                ? other != null && snapshot.matches(other)
                : Objects.equals(frozen, other);
    }

    /** The container itself, if its own {@code equals} must agree too. */
    static @Nullable Object originOf(Object container) {
        if (container instanceof Snapshot snapshot) {
            return snapshot.origin;
        }
        return !(container instanceof Containers.Pair) && EqualityKind.hasOwnEquality(container) ? container : null;
    }

    final Class<?> kind() {
        return kind;
    }

    abstract boolean matches(Object other);

    final boolean isSameKind(Object other) {
        return (other instanceof Snapshot || Containers.isContainer(other))
                && Containers.kind(other) == kind
                && Objects.equals(origin, originOf(other));
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Snapshot snapshot && hash == snapshot.hash && matches(snapshot);
    }

    @Override
    public final int hashCode() {
        return hash;
    }

    /** A copy of a primitive array or a date, or the text of an address. */
    static final class Flat extends Snapshot {
        private final Object content;

        Flat(Object copy, int hash) {
            super(copy.getClass(), null, List.of(), hash);
            this.content = contentOf(copy);
        }

        static Object contentOf(Object flat) {
            return Addresses.isAddress(flat.getClass()) ? flat.toString() : flat;
        }

        @Override
        boolean matches(Object other) {
            return other instanceof Flat flat
                    ? flat.kind() == kind() && Objects.deepEquals(content, flat.content)
                    : other.getClass() == kind() && Objects.deepEquals(content, contentOf(other));
        }
    }

    /** Elements whose order counts. */
    static final class Ordered extends Snapshot {

        Ordered(Object container, List<@Nullable Object> items, int hash) {
            super(Containers.kind(container), originOf(container), items, hash);
        }

        @Override
        boolean matches(Object other) {
            if (!isSameKind(other)) {
                return false;
            }
            Iterator<?> theirs = Containers.elements(other);
            for (Object item : items) {
                if (!theirs.hasNext() || !same(item, theirs.next())) {
                    return false;
                }
            }
            return !theirs.hasNext();
        }
    }

    /** Elements in any order, sorted by hash. A set may hold two arrays of equal content, so each is matched once. */
    static final class Unordered extends Snapshot {

        private final int[] hashes;

        Unordered(Object container, List<@Nullable Object> items, int hash) {
            super(Containers.kind(container), originOf(container), items, hash);
            items.sort(Comparator.comparingInt(Objects::hashCode));
            this.hashes = items.stream().mapToInt(Objects::hashCode).toArray();
        }

        @Override
        boolean matches(Object other) {
            if (!isSameKind(other)) {
                return false;
            }
            BitSet matched = new BitSet(hashes.length);
            for (Iterator<?> theirs = Containers.elements(other); theirs.hasNext(); ) {
                int index = find(theirs.next(), matched);
                if (index < 0) {
                    return false;
                }
                matched.set(index);
            }
            return matched.cardinality() == hashes.length;
        }

        private int find(@Nullable Object element, BitSet matched) {
            int hash = ArgumentWalker.hashOf(element);
            int index = Arrays.binarySearch(hashes, hash);
            while (index > 0 && hashes[index - 1] == hash) {
                index--;
            }
            for (; index >= 0 && index < hashes.length && hashes[index] == hash; index++) {
                if (!matched.get(index) && same(items.get(index), element)) {
                    return index;
                }
            }
            return -1;
        }
    }
}

package dev.once.core.key;

import dev.once.core.support.Warnings;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Several values, or one that is not immutable, under a fixed hash. A probe borrows the caller's values for a look-up;
 * a frozen key owns snapshots of them.
 */
final class CompositeKey {

    private final @Nullable Object[] parts;
    private final int hash;
    private final boolean frozen;

    private CompositeKey(@Nullable Object[] parts, int hash, boolean frozen) {
        this.parts = parts;
        this.hash = hash;
        this.frozen = frozen;
    }

    static CompositeKey probe(@Nullable Object[] parts) {
        int hash = 1;
        for (Object part : parts) {
            hash = ArgumentWalker.append(hash, ArgumentWalker.hashOf(part));
        }
        return new CompositeKey(parts, hash, false);
    }

    CompositeKey freeze(Warnings warnings) {
        if (frozen) {
            return this;
        }
        @Nullable Object[] copies = new Object[parts.length];
        int fixed = 1;
        for (int i = 0; i < parts.length; i++) {
            copies[i] = new ArgumentWalker().freeze(parts[i], 0, warnings);
            fixed = ArgumentWalker.append(fixed, Objects.hashCode(copies[i]));
        }
        return new CompositeKey(copies, fixed, true);
    }

    @Nullable
    Object[] parts() {
        return parts;
    }

    /** One of the two keys must be frozen. */
    @Override
    public boolean equals(@Nullable Object other) {
        if (!(other instanceof CompositeKey key) || hash != key.hash || parts.length != key.parts.length) {
            return false;
        }
        try {
            return frozen ? same(parts, key.parts) : same(key.parts, parts);
        } catch (RuntimeException | StackOverflowError e) {
            // A stored argument that can no longer be compared must not fail the calls that collide with it.
            return false;
        }
    }

    private static boolean same(@Nullable Object[] frozen, @Nullable Object[] other) {
        for (int i = 0; i < frozen.length; i++) {
            if (!Snapshot.same(frozen[i], other[i])) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int hashCode() {
        return hash;
    }
}

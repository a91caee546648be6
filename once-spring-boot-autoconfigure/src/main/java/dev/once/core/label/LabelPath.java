package dev.once.core.label;

import dev.once.core.key.KeyDigest;
import dev.once.core.support.Digests;

/**
 * A label within its group, as digests from the widest to the narrowest. From the first {@link #ANY} on, it stands for all
 * that lies below. A negative digest means something on this node alone.
 *
 * @param owner one overload of one instance
 * @param kind the type of the key
 * @param value the key, or the tag
 */
public record LabelPath(long owner, long kind, long value) {
    public static final long ANY = 0;
    public static final LabelPath ALL = ofOwner(ANY);

    public static LabelPath ofOwner(long owner) {
        return new LabelPath(owner, ANY, ANY);
    }

    public static LabelPath ofKey(long owner, KeyDigest key) {
        return new LabelPath(owner, key.kind(), key.value());
    }

    /** A tag with its value. Tags have neither owners nor kinds, so one digest stands for each. */
    public static LabelPath ofTag(String tag) {
        return new LabelPath(1, 1, Digests.of(tag));
    }

    /** The digest at a depth from 0, and {@link #ANY} past the last. */
    long at(int depth) {
        return switch (depth) {
            case 0 -> owner;
            case 1 -> kind;
            case 2 -> value;
            default -> ANY;
        };
    }
}

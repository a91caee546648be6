package dev.once.core.flush;

import dev.once.core.label.LabelPath;
import java.util.Set;

/**
 * A key or a tag that a flush names, as the digests that other nodes get.
 *
 * @param owner one overload, or {@link LabelPath#ANY} for all
 * @param comparable the kinds of keys that the flushed value can be compared with. Keys of any other kind all go. It is empty
 *     where just this label goes.
 */
public record FlushedLabel(long owner, long kind, long value, Set<Long> comparable) {

    /** The most kinds that one label lists, which bounds its size in Redis. */
    public static final int MAX_KINDS = 4;

    public static FlushedLabel of(LabelPath path) {
        return new FlushedLabel(path.owner(), path.kind(), path.value(), Set.of());
    }
}

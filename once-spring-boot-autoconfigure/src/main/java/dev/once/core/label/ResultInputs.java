package dev.once.core.label;

import java.util.List;
import java.util.Set;

/**
 * What a result was made from.
 *
 * @param labels its own tags, and the labels of the results that it follows
 * @param reads the {@code varyBy} values that it depends on, by name, and perhaps the request
 * @param unknown those of them that no key can hold
 */
public record ResultInputs(List<Label> labels, Set<String> reads, Set<String> unknown) {
    public static final ResultInputs NONE = new ResultInputs(List.of(), Set.of(), Set.of());

    public boolean isEmpty() {
        return labels.isEmpty() && reads.isEmpty();
    }

    /** When the first flush of any label since a time ended, or {@link FlushClock#NEVER} if there was none. */
    public long flushedAt(long since) {
        long first = FlushClock.NEVER;
        for (Label label : labels) {
            first = Math.min(first, label.group().flushedAt(label.path(), since));
        }
        return first;
    }
}

package dev.once.core.key;

import dev.once.core.support.BypassReason;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the key of a call that is not memoized.
 *
 * @param unknown what the result depends on although no key can hold it: a {@code varyBy} name, or {@link #REQUEST}
 */
public record NoKey(BypassReason reason, @Nullable String unknown) {

    /** The name of the request, among those of the values that a result depends on. */
    public static final String REQUEST = "request";

    public static NoKey because(BypassReason reason) {
        return new NoKey(reason, null);
    }
}

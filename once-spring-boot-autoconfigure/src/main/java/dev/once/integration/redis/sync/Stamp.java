package dev.once.integration.redis.sync;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a node knew of flushes when a run began. A value and a lease carry it.
 *
 * @param clock grows with every change in the cluster, so a node can see that it is behind
 * @param whole digests the epoch, and the last flush of each whole field that reaches one of the labels
 * @param exact digests the last exact flush of each of those fields
 */
public record Stamp(long clock, Position position, long whole, long exact) {

    /** Throws {@link IllegalArgumentException} if the text is no stamp. */
    public static Stamp parse(String text) {
        long[] parts = Stream.of(text.split(":", -1))
                .mapToLong(part -> Long.parseLong(part, 16))
                .toArray();
        if (parts.length != 5) {
            throw new IllegalArgumentException("not a stamp");
        }
        return new Stamp(parts[0], new Position(parts[1], parts[2]), parts[3], parts[4]);
    }

    public String text() {
        return Stream.of(clock, position.number(), position.token(), whole, exact)
                .map(Long::toHexString)
                .collect(Collectors.joining(":"));
    }
}

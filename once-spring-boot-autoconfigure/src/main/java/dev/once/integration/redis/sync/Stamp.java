package dev.once.integration.redis.sync;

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
        String[] parts = text.split(":", -1);
        if (parts.length != 5) {
            throw new IllegalArgumentException("not a stamp");
        }
        return new Stamp(hex(parts[0]), new Position(hex(parts[1]), hex(parts[2])), hex(parts[3]), hex(parts[4]));
    }

    private static long hex(String digits) {
        return Long.parseLong(digits, 16);
    }

    public String text() {
        return String.join(
                ":",
                Long.toHexString(clock),
                Long.toHexString(position.number()),
                Long.toHexString(position.token()),
                Long.toHexString(whole),
                Long.toHexString(exact));
    }
}

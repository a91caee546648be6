package dev.once.core.store;

import dev.once.OnceScope;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A method's settings, with defaults and properties applied. A {@code null} duration means never. */
public record Policy(
        OnceScope scope,
        long maxSize,
        @Nullable Duration ttl,
        @Nullable Duration refreshAfter,
        @Nullable Duration staleOnError,
        @Nullable Duration maxWait,
        boolean transactional,
        List<String> varyBy,
        List<String> tags,
        boolean standalone,
        List<String> sharedAcross,
        boolean copy,
        List<String> ignoreTables,
        TtlMode ttlMode,
        EarlyEnd earlyEnd,
        double verifyRate) {

    /**
     * What can end a result before its ttl.
     *
     * @param expires the annotation's expression, or nothing
     * @param jitter the greatest share by which a lifetime is shortened
     */
    public record EarlyEnd(
            String expires, double jitter, @Nullable Duration replicaLag) {

        public static final EarlyEnd NONE = new EarlyEnd("", 0, null);
    }

    /** What was said about the ttl. */
    public enum TtlMode {
        UNSET,
        /** A duration, or an explicit never. */
        SET,
        /** The result expires with the first of those that it used, and {@code ttl} is {@code null}. */
        INHERIT
    }

    public static final long DEFAULT_MAX_SIZE = 10_000;

    /** Long enough for never, short enough that sums of such spans do not overflow. */
    public static final long NEVER = Long.MAX_VALUE / 4;

    /** The policy of a function, which knows no transactions and no {@code varyBy}. */
    public static Policy plain(long maxSize, @Nullable Duration ttl, @Nullable Duration maxWait) {
        return new Policy(
                OnceScope.INSTANCE,
                maxSize,
                ttl,
                null,
                null,
                maxWait,
                false,
                List.of(),
                List.of(),
                false,
                List.of(),
                false,
                List.of(),
                ttl == null ? TtlMode.UNSET : TtlMode.SET,
                EarlyEnd.NONE,
                0);
    }

    /** Whether nothing says how long its results last. */
    public boolean isEndless() {
        return ttlMode == TtlMode.UNSET
                && refreshAfter == null
                && earlyEnd.expires().isEmpty()
                && scope != OnceScope.REQUEST
                && scope != OnceScope.TRANSACTION;
    }

    public boolean inheritsTtl() {
        return ttlMode == TtlMode.INHERIT;
    }

    /** Whether two of its results can have different lifetimes. */
    public boolean hasLifetimePerResult() {
        return inheritsTtl()
                || !earlyEnd.expires().isEmpty()
                || earlyEnd.replicaLag() != null
                || (earlyEnd.jitter() > 0 && ttl != null);
    }

    /** Whether every hit is checked, so that nobody gets a cached result. */
    public boolean isDryRun() {
        return verifyRate >= 1;
    }

    /** A duration in nanoseconds, capped at about 73 years. */
    public static long nanos(@Nullable Duration duration) {
        return duration == null || duration.compareTo(Duration.ofNanos(NEVER)) > 0 ? NEVER : duration.toNanos();
    }
}

package dev.once.core.support;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Why a call ran its body without reading or storing a result. */
public enum BypassReason {
    /** A switch is off. */
    DISABLED(null),
    /** The last sync with Redis is older than {@code once.cluster.max-sync-age}. The outage has a warning of its own. */
    OUT_OF_SYNC(null),
    /** The annotation's {@code condition} was false. */
    CONDITION(null),
    /** An argument cannot be part of a key. */
    UNUSABLE_ARGUMENT("Pass plain values, or name them in a key expression"),
    /** A {@code varyBy} value is unknown. */
    UNKNOWN_VARY_BY("Call it where the user and each varyBy value are known, or remove @Once"),
    /** There is no request or transaction to hold the result. */
    OUTSIDE_SCOPE("Call it inside a request or transaction, as its scope needs, or use scope INSTANCE"),
    /** The caller needs entities that its own persistence context manages. */
    MANAGED_ENTITIES("Return records, or call it outside read-write transactions with its associations loaded"),
    /** The caller's transaction has changed entities, and their SQL has not been sent. */
    UNSENT_WRITES("Call it before the transaction changes any entity, or after it has flushed"),
    /** The caller is a parallel stream's task on the thread of the very run that it would have to wait for. */
    OTHER("Call it outside the parallel streams of its own runs");

    private final @Nullable String fix;

    BypassReason(@Nullable String fix) {
        this.fix = fix;
    }

    /** As logs and the endpoint show it. */
    public String text() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }

    /** What to do if every call bypasses for this reason, or {@code null} if the application asked for that. */
    public @Nullable String fix() {
        return fix;
    }
}

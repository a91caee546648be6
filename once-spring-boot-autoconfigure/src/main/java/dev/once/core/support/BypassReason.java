package dev.once.core.support;

import java.util.Locale;

/** Why a call ran its body without reading or storing a result. */
public enum BypassReason {
    /** A switch is off. */
    DISABLED,
    /** The annotation's {@code condition} was false. */
    CONDITION,
    /** An argument cannot be part of a key. */
    UNUSABLE_ARGUMENT,
    /** A {@code varyBy} value is unknown. */
    UNKNOWN_VARY_BY,
    /** There is no request or transaction to hold the result. */
    OUTSIDE_SCOPE,
    OTHER;

    /** As logs and the endpoint show it. */
    public String text() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}

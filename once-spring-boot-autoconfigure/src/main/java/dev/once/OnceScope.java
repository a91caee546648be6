package dev.once;

/**
 * Who shares a result. Every scope also keys on the instance.
 *
 * <pre>
 * &#64;Once(scope = OnceScope.REQUEST)
 * public Set&lt;String&gt; permissions() { ... }
 * </pre>
 *
 * @since 0.1.0
 */
public enum OnceScope {

    /** All callers of the instance. */
    INSTANCE,

    /** The calls of one HTTP request. Outside a request nothing is remembered. */
    REQUEST,

    /** The calls of the caller's transaction. Outside a transaction nothing is remembered. */
    TRANSACTION,

    /** All callers of this singleton on every node, through Redis. Needs a {@link Once#ttl()}. */
    CLUSTER
}

package dev.once;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a method once per instance and argument values, and answers later calls with that result.
 *
 * <p>Callers with equal arguments share one run and the one result object, so do not change it. A JPA entity is the
 * exception: it is managed in a read-write transaction, and elsewhere each later caller gets a copy. {@code null} and
 * {@code void} are remembered; a failure never is. For {@code CompletableFuture}, {@code CompletionStage},
 * {@code Mono}, {@code Flux} and Kotlin's {@code suspend}, the outcome is remembered and not the wrapper.
 *
 * <p>A result goes when a memoized result that its body used is flushed. A method whose body reads the user or the
 * locale, or uses a result that varies by something, is keyed by that from then on.
 *
 * <p>It goes on a class's method, an interface's method or an annotation of your own. Durations read {@code "10m"},
 * {@code "PT10M"} or {@code "${a.property}"}. Expressions are SpEL, and name parameters as the annotated method does or
 * as {@code #p0}. Misuse stops start-up.
 *
 * <pre>
 * &#64;Once(ttl = "10m", tags = "product:#{#sku}")
 * public long price(String sku) {
 *     return jdbc.sql("select cents from product where sku = ?").param(sku).query(Long.class).single();
 * }
 * </pre>
 *
 * @see OnceFlush
 * @see OnceCache
 * @since 0.1.0
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface Once {

    /**
     * Who shares a result.
     *
     * @return the scope
     */
    OnceScope scope() default OnceScope.INSTANCE;

    /**
     * The most results kept per method and instance, at least 1. Unset: {@code once.defaults.max-size}.
     *
     * @return a number of results
     */
    long maxSize() default Long.MIN_VALUE;

    /**
     * How long a result lasts from the end of its run. Unset: {@code once.defaults.ttl}; {@code "never"} opts out. With
     * {@code "inherit"}, the result expires with the first of the memoized results that its body used, and is not
     * stored if one of them was a stale answer, a failure, or refused by {@link #unless()}.
     *
     * @return a duration, {@code "never"} or {@code "inherit"}
     */
    String ttl() default "";

    /**
     * An expression that gives each result its own lifetime: a {@code Duration}, or a point in time such as an
     * {@code Instant} or {@code Date}. A {@link #ttl()} caps it, and stands in for {@code null}. A result whose time has
     * passed is not stored, and {@link #staleOnError()} never serves one past it.
     *
     * @return SpEL, such as {@code "#result.expiresAt"}
     * @since 0.2.0
     */
    String expires() default "";

    /**
     * Past this age a call gets the stored result at once, and one background run replaces it. A method that varies
     * by its caller runs on that caller's thread instead.
     *
     * @return a duration shorter than the {@link #ttl()}
     */
    String refreshAfter() default "";

    /**
     * For this long after expiry, a run that throws an {@code Exception} answers with the last result.
     *
     * @return a duration, such as {@code "1h"}
     */
    String staleOnError() default "";

    /**
     * When a run outlasts this, a waiting caller runs the body itself. Unset: {@code once.defaults.max-wait}.
     *
     * @return a duration, such as {@code "5s"}
     */
    String maxWait() default "";

    /**
     * Whether the body may read transactional data. If so, results of a read-write transaction stay private to it
     * until it commits.
     *
     * @return {@code false} to promise that the body reads no transactional data
     */
    boolean transactional() default true;

    /**
     * An expression whose value is the key in place of the arguments.
     *
     * @return SpEL, such as {@code "#order.id"}, or <code>"{#from, #to}"</code> for several values
     */
    String key() default "";

    /**
     * An expression over the arguments. When it is false, the call runs the body and reads and stores nothing.
     *
     * @return SpEL, such as {@code "#id > 0"}
     */
    String condition() default "";

    /**
     * An expression over the arguments and {@code #result}. When it is true, the result is not stored.
     *
     * @return SpEL, such as {@code "#result == null"}
     */
    String unless() default "";

    /**
     * Ambient values that join the key: {@code "principal"}, {@code "locale"}, {@code "hibernateTenant"} or names of
     * {@link OnceKeyContributor} beans. A call for which one of them is unknown shares with nobody.
     *
     * @return names of values, added to {@code once.defaults.vary-by}
     */
    String[] varyBy() default {};

    /**
     * What the body reads although its result does not depend on it: {@code "principal"}, {@code "locale"},
     * {@code "request"}, {@code "hibernateTenant"} or names of {@link OnceKeyContributor} beans. Callers then share a
     * result whatever their value is. Added to {@code once.defaults.shared-across}.
     *
     * @return names of values
     */
    String[] sharedAcross() default {};

    /**
     * Whether the result stays when a memoized result that its body used is flushed. By default it goes with it. Also
     * on where {@code once.defaults.standalone} is.
     *
     * @return {@code true} to follow nothing
     */
    boolean standalone() default false;

    /**
     * Tables whose writes do not flush this method's results, where {@code once.database.enabled} is on. {@code "*"} names
     * all. Added to {@code once.defaults.ignore-tables}. Use it with {@link #tags()} or a {@link #ttl()} for a table that
     * is written all the time.
     *
     * @return names of tables, in any case
     * @since 0.2.0
     */
    String[] ignoreTables() default {};

    /**
     * Whether each caller gets a deep copy of its own, which it may change. A result that cannot be copied is not
     * stored, and draws one warning. Also on where {@code once.defaults.copy} is.
     *
     * @return {@code true} to copy
     */
    boolean copy() default false;

    /**
     * Names under which {@link OnceFlush#tags()} and {@link OnceCache#flushTag} reach this method's results. Plain text
     * names them all. A prefix followed by expressions, such as {@code "product:#{#sku}"}, names each result by its own
     * values, which are read on a miss from the arguments or {@code #result}; a collection gives one tag per element.
     *
     * <p>A value is text, a whole number, a boolean, a {@code UUID}, an enum or a {@code java.time} value. Anything else,
     * {@code null} and an empty collection stand for the whole family, so that any flush with that prefix takes the result.
     *
     * @return the tags
     */
    String[] tags() default {};
}

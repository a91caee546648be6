package dev.once;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Forgets results when the annotated method ends: after its transaction, and also when it throws. For an async return
 * type that is on completion, error or cancellation, before the caller hears of it.
 *
 * <p>With no attribute it forgets all results of this instance.
 *
 * <pre>
 * &#64;OnceFlush(tags = "product:#{#sku}")
 * public void reprice(String sku, long cents) {
 *     jdbc.sql("update product set cents = ? where sku = ?").params(cents, sku).update();
 * }
 * </pre>
 *
 * @since 0.1.0
 */
@Documented
@Repeatable(OnceFlush.List.class)
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface OnceFlush {

    /**
     * The memoized method of this instance whose results go.
     *
     * @return the method's name
     */
    String method() default "";

    /**
     * An expression that picks one entry of {@link #method()}, for every {@code varyBy} value, or a collection of such
     * values. It is matched with the target's {@link Once#key()} value, or else with its only argument. It is read before
     * and after the body, and must have no side effects.
     *
     * <p>The match is exact where value and keys are of one immutable kind, such as text, whole numbers or records of
     * them. Text is parsed into a number, {@code UUID} or enum key. Otherwise all of that overload's results go, with one
     * warning.
     *
     * @return SpEL, such as {@code "#sku"}
     */
    String key() default "";

    /**
     * Flushes the results with one of these tags, in every bean. A tag with values is written as for {@link Once#tags()},
     * and read before and after the body. {@code "product:*"}, and a value that is {@code null} or cannot be read, flush
     * the whole family.
     *
     * @return the tags
     */
    String[] tags() default {};

    /** Holds repeated annotations. */
    @Documented
    @Retention(RetentionPolicy.RUNTIME)
    @Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
    @interface List {

        /** The repeated annotations. */
        OnceFlush[] value();
    }
}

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
 */
@Documented
@Repeatable(OnceFlush.List.class)
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
public @interface OnceFlush {

    /** The memoized method of this instance whose results go. */
    String method() default "";

    /**
     * An expression that picks one entry of {@link #method()}, for every {@code varyBy} value. It is matched with the
     * target's {@link Once#key()} value, or else with its only argument, converted to the parameter's type. A collection
     * also reaches the entries whose collection overlaps it. It is read before and after the body, and must have no side
     * effects. Where it might miss an entry, the whole method is flushed.
     */
    String key() default "";

    /** Flushes every method with one of these tags, in every bean. */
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

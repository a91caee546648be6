package dev.once.spring.key;

import dev.once.core.store.Policy;
import dev.once.core.support.Warnings;
import dev.once.spring.expression.CheckedExpression;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Calendar;
import java.util.Date;
import java.util.Optional;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** Reads {@code expires}. A failure must not fail the call, so it only keeps the result from being stored. */
final class ExpiresExpression {

    private ExpiresExpression() {}

    /** The nanoseconds from now until the result's end. */
    static long read(CheckedExpression expires, MethodInvocation call, @Nullable Object result, Warnings warnings) {
        String problem;
        try {
            Object given = expires.read(call.getThis(), call.getArguments(), result);
            Object value = given instanceof Optional<?> optional ? optional.orElse(null) : given;
            if (value == null || value instanceof Duration) {
                return nanos((Duration) value);
            }
            Instant end = instantOf(value);
            if (end != null) {
                return nanos(Duration.between(Instant.now(), end));
            }
            problem = "gave a " + value.getClass().getName()
                    + ". Give a Duration, or a time with a zone such as an Instant or Date";
        } catch (RuntimeException | StackOverflowError e) {
            // Its message may quote the result.
            problem = "could not be read (" + e.getClass().getName() + "). Correct it; \"?.\" steps over a null";
        }
        warnings.once("expires", "does not cache a result, because " + expires + " " + problem);
        return 0;
    }

    @SuppressWarnings("JavaUtilDate") // The application's choice of type.
    private static @Nullable Instant instantOf(Object value) {
        if (value instanceof Date date) {
            return Instant.ofEpochMilli(date.getTime());
        }
        if (value instanceof Calendar calendar) {
            return calendar.toInstant();
        }
        return value instanceof TemporalAccessor time && time.isSupported(ChronoField.INSTANT_SECONDS)
                ? Instant.from(time)
                : null;
    }

    private static long nanos(@Nullable Duration duration) {
        return duration != null && duration.isNegative() ? 0 : Policy.nanos(duration);
    }
}

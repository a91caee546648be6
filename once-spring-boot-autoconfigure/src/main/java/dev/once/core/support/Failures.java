package dev.once.core.support;

import dev.once.OnceException;
import java.io.InterruptedIOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.nio.channels.ClosedByInterruptException;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells kinds of failure apart, through any wrapping. */
public final class Failures {

    private static final int MAX_CAUSES = 16;

    private static final Set<String> SECURITY = Set.of(
            "org.springframework.security.access.AccessDeniedException",
            "org.springframework.security.core.AuthenticationException");

    private static final Set<String> NOT_FOUND =
            Set.of("org.springframework.dao.EmptyResultDataAccessException", "jakarta.persistence.NoResultException");
    private static final Set<Object> ANSWERS = Set.of(403, 404, 410);

    /** The getters of an HTTP status in the exceptions of Spring, Feign and the AWS SDK. */
    private static final List<String> STATUS_GETTERS = List.of("getStatusCode", "status", "statusCode");

    private Failures() {}

    /** Whether the failure is about the runner's thread and not about the call. */
    public static boolean isInterruption(Throwable failure) {
        return causes(failure)
                .anyMatch(cause -> cause instanceof InterruptedException
                        || cause instanceof ClosedByInterruptException
                        // Only this very class, since its subclasses are time-outs.
                        || (cause.getClass() == InterruptedIOException.class
                                && Thread.currentThread().isInterrupted()));
    }

    /** Whether a stale value may stand in for the failure. A refusal or a mistake in the program must be seen. */
    public static boolean mayBeMasked(Throwable failure) {
        Throwable own =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        return own instanceof Exception
                && causes(own)
                        .noneMatch(cause -> cause instanceof OnceException || Types.isAny(cause.getClass(), SECURITY));
    }

    /** Whether the failure says that the thing is gone or forbidden. That is an answer, and no outage. */
    public static boolean isAnswer(Throwable failure) {
        return causes(failure)
                .anyMatch(cause -> Types.isAny(cause.getClass(), NOT_FOUND)
                        || statusesOf(cause).anyMatch(ANSWERS::contains));
    }

    /** Whether Spring Security has refused the caller. */
    public static boolean isDenial(Throwable failure) {
        return causes(failure).anyMatch(cause -> Types.isAny(cause.getClass(), SECURITY));
    }

    /** Whether the failure came from a database, which may refuse all else in its transaction from then on. */
    public static boolean isFromDatabase(Throwable failure) {
        return causes(failure).anyMatch(SQLException.class::isInstance);
    }

    /** The HTTP statuses that an exception may stand for. The libraries are optional, so they are read by name. */
    private static Stream<Object> statusesOf(Throwable failure) {
        Stream<Object> declared = Stream.<Class<?>>iterate(failure.getClass(), Objects::nonNull, Class::getSuperclass)
                .flatMap(type -> Stream.of(type.getDeclaredAnnotations()))
                .filter(annotation -> annotation
                        .annotationType()
                        .getName()
                        .equals("org.springframework.web.bind.annotation.ResponseStatus"))
                .limit(1)
                .flatMap(annotation -> Stream.concat(call(annotation, "value"), call(annotation, "code")));
        return Stream.concat(declared, STATUS_GETTERS.stream().flatMap(getter -> call(failure, getter)))
                .flatMap(status -> status instanceof Integer ? Stream.of(status) : call(status, "value"));
    }

    private static Stream<Object> call(Object target, String getter) {
        try {
            Method method = (target instanceof Annotation annotation ? annotation.annotationType() : target.getClass())
                    .getMethod(getter);
            return method.trySetAccessible() ? Stream.ofNullable(method.invoke(target)) : Stream.empty();
        } catch (ReflectiveOperationException absent) {
            return Stream.empty();
        }
    }

    /** Whether a value is Kotlin's way to return a failure: a failed {@code Result}, boxed or not. */
    public static boolean isFailedResult(@Nullable Object value) {
        if (value == null) {
            return false;
        }
        String type = value.getClass().getName();
        return type.equals("kotlin.Result$Failure")
                // The class is a value class, so its own members have no names that Java can call.
                || (type.equals("kotlin.Result") && isFailedResult(unbox(value)));
    }

    private static @Nullable Object unbox(Object result) {
        try {
            return result.getClass().getMethod("unbox-impl").invoke(result);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("kotlin.Result cannot be read", e);
        }
    }

    private static Stream<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES);
    }
}

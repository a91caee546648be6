package dev.once.core.support;

import dev.once.OnceException;
import java.io.InterruptedIOException;
import java.nio.channels.ClosedByInterruptException;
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

    private Failures() {}

    /** Whether the failure is about the runner's thread and not about the call. */
    public static boolean isInterruption(Throwable failure) {
        return causes(failure)
                .anyMatch(cause -> cause instanceof InterruptedException
                        || cause instanceof ClosedByInterruptException
                        // Its subclasses are time-outs.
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

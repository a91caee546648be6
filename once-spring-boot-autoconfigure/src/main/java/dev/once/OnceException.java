package dev.once;

import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A call that Once could not answer, such as a run that waits for itself. It never shows an argument or a result.
 *
 * @since 0.1.0
 */
public class OnceException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final StackTraceElement thrownBy;
    private final @Nullable StackTraceElement calledBy;
    private final Map<String, String> data;

    /** Creates an exception from its message and the values of its three accessors. */
    public OnceException(
            String message,
            StackTraceElement thrownBy,
            @Nullable StackTraceElement calledBy,
            Map<String, String> data) {
        super(message);
        this.thrownBy = thrownBy;
        this.calledBy = calledBy;
        this.data = Map.copyOf(data);
    }

    /** The memoized method. */
    public StackTraceElement thrownBy() {
        return thrownBy;
    }

    /** The application code that called the memoized method, if it is on the stack. */
    public Optional<StackTraceElement> calledBy() {
        return Optional.ofNullable(calledBy);
    }

    /** The message's parts: {@code bean}, {@code method}, {@code problem} and {@code fix}. */
    public Map<String, String> data() {
        return data;
    }
}

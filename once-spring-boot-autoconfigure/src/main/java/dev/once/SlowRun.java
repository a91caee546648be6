package dev.once;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/**
 * The application event for a run slower than {@code once.slow.threshold}. Call it and do not implement it: it may gain
 * methods.
 *
 * <pre>
 * &#64;EventListener
 * void report(SlowRun run) {
 *     log.info("{}.{} took {}", run.bean(), run.method(), run.duration());
 * }
 * </pre>
 *
 * @since 0.1.0
 */
public interface SlowRun {

    /** The bean's name, or the class's name for an object that is no bean. */
    String bean();

    /** The memoized method's name. */
    String method();

    /** How long the body took. */
    Duration duration();

    /** The MDC values under {@code once.slow.context-keys}. */
    Map<String, String> context();

    /** The application code that asked for the run. Empty for a run that ended away from its caller's stack. */
    Optional<StackTraceElement> caller();

    /** The controller method on the caller's stack, if any. */
    Optional<StackTraceElement> controller();
}

package dev.once.integration.monitoring;

import dev.once.core.dependency.Dependencies;
import dev.once.core.spi.Call;
import dev.once.core.spi.RunTracer;
import dev.once.core.support.Warnings;
import io.micrometer.observation.Observation;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One observation under way. Whatever the application's handlers do, the call gets the answer that it would have got. */
final class ObservedSpan implements RunTracer.Span {
    /** As {@code ObservationThreadLocalAccessor.KEY}, whose class needs an optional library. */
    static final String CONTEXT_KEY = "micrometer.observation";

    private final Observation observation;
    private final Warnings warnings;
    private final AtomicBoolean ended = new AtomicBoolean();

    private ObservedSpan(Observation observation, Warnings warnings) {
        this.observation = observation;
        this.warnings = warnings;
    }

    static RunTracer.Span start(Warnings warnings, Supplier<Observation> starter) {
        Observation started = shielded(warnings, starter);
        return started == null || started.isNoop() ? NONE : new ObservedSpan(started, warnings);
    }

    @Override
    public @Nullable Object proceed(Call call) throws Throwable {
        Observation.Scope scope = shielded(warnings, observation::openScope);
        try {
            return call.proceed();
        } finally {
            if (scope != null) {
                shielded(scope::close);
            }
        }
    }

    @Override
    public Map<String, Object> context() {
        return Map.of(CONTEXT_KEY, observation);
    }

    @Override
    public void end(@Nullable Throwable failure) {
        if (ended.compareAndSet(false, true)) {
            if (failure != null) {
                shielded(() -> observation.error(new RunFailure(failure)));
            }
            shielded(observation::stop);
        }
    }

    private void shielded(Runnable step) {
        shielded(warnings, () -> {
            step.run();
            return step;
        });
    }

    /** A handler that throws must not strand a run's waiters, and one that reads the user is no part of any body. */
    private static <T> @Nullable T shielded(Warnings warnings, Supplier<T> step) {
        Dependencies run = Dependencies.makeCurrent(null);
        try {
            return step.get();
        } catch (RuntimeException | LinkageError e) {
            warnings.once(
                    "tracing",
                    "is missing from a trace, because an observation handler threw "
                            + e.getClass().getName() + ". Fix that handler, or set once.tracing.enabled=false");
            return null;
        } finally {
            Dependencies.makeCurrent(run);
        }
    }

    /** Marks a span as failed with the class of the real failure, whose message and causes may quote an argument. */
    private static final class RunFailure extends RuntimeException {
        private static final long serialVersionUID = 1L;

        RunFailure(Throwable failure) {
            super(nameOf(failure), null, false, false);
        }

        private static String nameOf(Throwable failure) {
            Throwable cause = failure.getCause();
            return (failure instanceof CompletionException && cause != null ? cause : failure)
                    .getClass()
                    .getName();
        }
    }
}

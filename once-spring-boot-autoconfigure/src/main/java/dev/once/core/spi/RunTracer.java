package dev.once.core.spi;

import dev.once.core.store.MethodGroup;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Shows runs and waits in a trace. It hears nothing of a hit, and throws nothing of its own. */
@FunctionalInterface
public interface RunTracer {
    RunTracer NONE = (method, subscriber) -> CallTrace.NONE;

    /** Notes where a call that missed stands in its trace. This is asked on the caller's thread. */
    CallTrace trace(MethodGroup method, @Nullable SubscriberContext subscriber);

    /** One call's place in its trace. Its spans may start on any thread. */
    interface CallTrace {
        CallTrace NONE = new CallTrace() {};

        default Span startRun() {
            return Span.NONE;
        }

        default Span startWait() {
            return Span.NONE;
        }
    }

    /** A run, or a wait for one. */
    interface Span {
        Span NONE = new Span() {};

        /** Calls the body, so that the spans which it makes on this thread are children of this one. */
        default @Nullable Object proceed(Call call) throws Throwable {
            return call.proceed();
        }

        /** What a publisher's context must hold for the same effect. */
        default Map<String, Object> context() {
            return Map.of();
        }

        /** Ends the span, unless it has ended. */
        default void end(@Nullable Throwable failure) {}
    }
}

package dev.once.integration.monitoring;

import dev.once.core.spi.RunTracer;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.MethodGroup;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import org.jspecify.annotations.Nullable;

/** Makes a Micrometer observation of each run and each wait, from when it is given a registry. */
public final class ObservationTracer implements RunTracer {
    static final String RUN = "once.run";
    static final String WAIT = "once.wait";

    private volatile @Nullable ObservationRegistry registry;

    public void observeWith(ObservationRegistry observations) {
        registry = observations;
    }

    @Override
    public CallTrace trace(MethodGroup method, @Nullable SubscriberContext subscriber) {
        ObservationRegistry observations = registry;
        if (observations == null) {
            return CallTrace.NONE;
        }
        Observation parent = subscriber != null && subscriber.get(ObservedSpan.CONTEXT_KEY) instanceof Observation held
                ? held
                : observations.getCurrentObservation();
        return new ObservedCall(method, observations, parent);
    }

    private record ObservedCall(
            MethodGroup method,
            ObservationRegistry registry,
            @Nullable Observation parent) implements CallTrace {
        @Override
        public Span startRun() {
            return start(RUN);
        }

        @Override
        public Span startWait() {
            return start(WAIT);
        }

        private Span start(String name) {
            return ObservedSpan.start(
                    method.warnings(),
                    () -> Observation.createNotStarted(name, registry)
                            .parentObservation(parent)
                            .lowCardinalityKeyValue("bean", method.bean())
                            .lowCardinalityKeyValue("method", method.name())
                            .start());
        }
    }
}

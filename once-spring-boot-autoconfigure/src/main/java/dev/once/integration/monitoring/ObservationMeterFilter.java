package dev.once.integration.monitoring;

import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.core.instrument.config.MeterFilterReply;
import java.util.Set;

/** Boot makes two timers of every observation. Once has its meters already, and a tracer is not to change them. */
public final class ObservationMeterFilter implements MeterFilter {
    private static final Set<String> NAMES = Set.of(
            ObservationTracer.RUN,
            ObservationTracer.RUN + ".active",
            ObservationTracer.WAIT,
            ObservationTracer.WAIT + ".active");

    @Override
    public MeterFilterReply accept(Meter.Id id) {
        return NAMES.contains(id.getName()) ? MeterFilterReply.DENY : MeterFilterReply.NEUTRAL;
    }
}

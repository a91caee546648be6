package dev.once.spring.annotation;

import dev.once.core.support.Log;
import java.util.Collection;

/** Collects the faults of one annotation, each under its bean and method. */
public record FaultReporter(Collection<String> report, String subject) {

    public static FaultReporter of(
            Collection<String> report, Class<?> annotation, String bean, AnnotatedMethod declared) {
        return new FaultReporter(report, "@" + annotation.getSimpleName() + " on " + bean + "." + declared.name());
    }

    public void add(String problem, String fix) {
        report.add(subject + ": " + problem + ". " + fix);
    }

    public void warn(String message) {
        Log.warn(subject + ": " + message);
    }
}

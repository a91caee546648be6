package dev.once.aop;

import dev.once.core.Log;
import java.util.Collection;

/** Collects the faults of one annotation, each under its bean and method. */
record Faults(Collection<String> report, String subject) {

    static Faults of(Collection<String> report, Class<?> annotation, String bean, Declared declared) {
        return new Faults(report, "@" + annotation.getSimpleName() + " on " + bean + "." + declared.name());
    }

    void add(String problem, String fix) {
        report.add(subject + ": " + problem + ". " + fix);
    }

    void warn(String message) {
        Log.warn(subject + ": " + message);
    }
}

package dev.once.actuate;

import dev.once.SlowRun;
import dev.once.core.Cluster;
import dev.once.core.Control;
import dev.once.core.Figures;
import dev.once.core.MemoMethod;
import dev.once.core.Policy;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the endpoint shows, as plain maps that any JSON or JMX mapper can write. */
final class Reports {

    private Reports() {}

    static Map<String, Object> all(Control control) {
        Map<String, Object> beans = new TreeMap<>();
        control.catalog()
                .methods()
                .map(MemoMethod::bean)
                .distinct()
                .forEach(bean -> beans.put(bean, bean(control, bean, false)));
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("enabled", control.isEnabled());
        report.put("beans", beans);
        Cluster cluster = control.cluster();
        if (cluster != null) {
            report.put("cluster", cluster(cluster.status()));
        }
        return report;
    }

    static Map<String, Object> bean(Control control, String bean, boolean detailed) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("enabled", control.isEnabled(bean));
        Map<String, Object> methods = new TreeMap<>();
        control.catalog().methods(bean).forEach(method -> methods.put(method.name(), method(method, detailed)));
        report.put("methods", methods);
        return report;
    }

    private static Map<String, Object> method(MemoMethod method, boolean detailed) {
        Figures figures = method.figures();
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("scope", method.policy().scope().name());
        report.put("size", method.size());
        report.put("hits", figures.hits.sum());
        report.put("misses", figures.misses.sum());
        report.put("stale", figures.stale.sum());
        report.put("bypasses", figures.bypassed.sum());
        report.put("failures", figures.failures.sum());
        report.put("tags", List.copyOf(method.tags()));
        if (detailed) {
            report.put("settings", settings(method.policy()));
            report.put(
                    "slowest", method.slowest().stream().map(Reports::slowRun).toList());
        }
        return report;
    }

    private static Map<String, Object> settings(Policy policy) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("maxSize", policy.maxSize());
        report.put("ttl", Objects.toString(policy.ttl(), "never"));
        report.put("refreshAfter", Objects.toString(policy.refreshAfter(), "never"));
        report.put("staleOnError", Objects.toString(policy.staleOnError(), "never"));
        report.put("maxWait", Objects.toString(policy.maxWait(), "never"));
        report.put("transactional", policy.transactional());
        report.put("varyBy", policy.varyBy());
        return report;
    }

    private static Map<String, @Nullable Object> slowRun(SlowRun run) {
        Map<String, @Nullable Object> report = new LinkedHashMap<>();
        report.put("millis", run.duration().toMillis());
        report.put("caller", run.caller().map(Object::toString).orElse(null));
        report.put("controller", run.controller().map(Object::toString).orElse(null));
        report.put("context", run.context());
        return report;
    }

    private static Map<String, Object> cluster(Cluster.Status status) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("inSync", status.inSync());
        report.put("since", status.since().toString());
        report.put("pendingChanges", status.pendingChanges());
        return report;
    }
}

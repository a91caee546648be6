package dev.once.integration.monitoring.endpoint;

import dev.once.SlowRun;
import dev.once.core.control.Cluster;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.MethodStats;
import dev.once.core.store.Policy;
import dev.once.core.store.Verifications;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the endpoint shows, as plain maps that any JSON or JMX mapper can write. */
final class EndpointReports {

    private EndpointReports() {}

    static Map<String, Object> all(DefaultOnceCache cache) {
        Map<String, Object> beans = new TreeMap<>();
        cache.catalog()
                .methods()
                .map(MethodGroup::bean)
                .distinct()
                .forEach(bean -> beans.put(bean, bean(cache, bean, false)));
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("enabled", cache.isEnabled());
        report.put("beans", beans);
        Cluster cluster = cache.cluster();
        if (cluster != null) {
            report.put("cluster", cluster(cluster.status()));
        }
        return report;
    }

    static Map<String, Object> bean(DefaultOnceCache cache, String bean, boolean detailed) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("enabled", cache.isEnabled(bean));
        Map<String, Object> methods = new TreeMap<>();
        cache.catalog().methods(bean).forEach(method -> methods.put(method.name(), method(method, detailed)));
        report.put("methods", methods);
        return report;
    }

    private static Map<String, Object> method(MethodGroup method, boolean detailed) {
        MethodStats stats = method.stats();
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("scope", method.policy().scope().name());
        report.put("size", method.size());
        report.put("hits", stats.hits.sum());
        report.put("misses", stats.misses.sum());
        report.put("stale", stats.stale.sum());
        report.put("bypasses", stats.bypassed.sum());
        report.put("bypassesByReason", bypasses(stats));
        report.put("failures", stats.failures.sum());
        report.put("tags", List.copyOf(method.tags()));
        report.put("follows", method.followed());
        report.put("tables", method.tables());
        report.put("learnedVaryBy", method.learned());
        report.put("lastFlushed", Objects.toString(method.lastFlushed(), "never"));
        report.put("verifications", verifications(stats.verifications));
        if (detailed) {
            report.put("settings", settings(method.policy()));
            report.put(
                    "slowest",
                    method.stats().slowest().stream()
                            .map(EndpointReports::slowRun)
                            .toList());
        }
        return report;
    }

    private static Map<String, Object> verifications(Verifications checks) {
        Map<String, Object> report = new TreeMap<>();
        checks.byResult().forEach((result, count) -> report.put(result, count.sum()));
        Verifications.Difference last = checks.lastDifference();
        if (last != null) {
            report.put(
                    "lastDifference",
                    new TreeMap<>(Map.of(
                            "time",
                            last.time().toString(),
                            "path",
                            last.path(),
                            "age",
                            last.age().toString())));
        }
        return report;
    }

    private static Map<String, Long> bypasses(MethodStats stats) {
        Map<String, Long> report = new TreeMap<>();
        stats.bypasses().forEach((reason, count) -> {
            if (count > 0) {
                report.put(reason.text(), count);
            }
        });
        return report;
    }

    private static Map<String, Object> settings(Policy policy) {
        Map<String, Object> report = new LinkedHashMap<>();
        report.put("maxSize", policy.maxSize());
        report.put("ttl", Objects.toString(policy.ttl(), policy.inheritsTtl() ? "inherit" : "never"));
        report.put("expires", policy.earlyEnd().expires());
        report.put("refreshAfter", Objects.toString(policy.refreshAfter(), "never"));
        report.put("staleOnError", Objects.toString(policy.staleOnError(), "never"));
        report.put("maxWait", Objects.toString(policy.maxWait(), "never"));
        report.put("transactional", policy.transactional());
        report.put("varyBy", policy.varyBy());
        report.put("sharedAcross", policy.sharedAcross());
        report.put("standalone", policy.standalone());
        report.put("copy", policy.copy());
        report.put("ignoreTables", policy.ignoreTables());
        report.put("verifyRate", policy.verifyRate());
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

package dev.once.spring.config;

import dev.once.core.store.Policy;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.Ordered;
import org.springframework.util.ClassUtils;

/** The {@code once.*} properties. {@code null} means unset. Map keys are names reduced to letters and digits. */
public record OnceProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("proxy") Mode mode,

        @DefaultValue("" + (Ordered.LOWEST_PRECEDENCE - 1000))
        int order,

        @DefaultValue("25%") MemorySetting maxMemory,
        @DefaultValue Defaults defaults,
        @DefaultValue Map<String, Bean> beans,
        @DefaultValue Database database,
        @DefaultValue Jpa jpa,
        @DefaultValue Verify verify,
        @DefaultValue Slow slow,
        @DefaultValue Cluster cluster,
        @DefaultValue Metrics metrics,
        @DefaultValue Tracing tracing,
        @DefaultValue Test test) {

    /** Every property above, with {@code *} for the name of a bean or method. */
    static final Map<String, ValueType> TYPES = ValueType.ofEach("once", OnceProperties.class);

    public record Defaults(
            @DefaultValue("" + Policy.DEFAULT_MAX_SIZE) long maxSize,
            @ValueType.As(ValueType.TTL) @Nullable TimeSetting ttl,
            @Nullable TimeSetting maxWait,

            @ValueType.As(ValueType.PERCENTAGE) @DefaultValue("0")
            double jitter,

            @Nullable TimeSetting replicaLag,
            @DefaultValue List<String> varyBy,
            @DefaultValue List<String> sharedAcross,
            @DefaultValue("false") boolean standalone,
            @DefaultValue("false") boolean copy,
            @DefaultValue List<String> ignoreTables,

            @ValueType.As(ValueType.COUNT) @DefaultValue("10000")
            int maxFluxElements) {

        public Defaults {
            varyBy = lowerCase(varyBy, "principal|locale");
            sharedAcross = lowerCase(sharedAcross, "principal|locale|request");
        }

        private static List<String> lowerCase(List<String> names, String builtIn) {
            return names.stream()
                    .map(name -> name.matches("(?i)" + builtIn) ? name.toLowerCase(Locale.ROOT) : name)
                    .toList();
        }
    }

    public record Bean(
            @DefaultValue("true") boolean enabled,
            @DefaultValue Map<String, Method> methods) {}

    public record Method(
            @Nullable Long maxSize,
            @ValueType.As(ValueType.TTL) @Nullable TimeSetting ttl,
            @Nullable TimeSetting refreshAfter,
            @Nullable TimeSetting staleOnError,
            @Nullable TimeSetting maxWait,
            @Nullable Double verifyRate) {}

    public record Verify(@DefaultValue("0") double rate) {}

    public record Database(@DefaultValue("false") boolean enabled) {}

    public record Jpa(@DefaultValue("false") boolean shareEntities) {}

    public record Slow(
            @DefaultValue("500ms") TimeSetting threshold,
            @DefaultValue List<String> ignoredPackages,
            @DefaultValue({"traceId", "requestId"}) List<String> contextKeys) {

        public Slow {
            ignoredPackages = ignoredPackages.stream()
                    .map(name -> name.replaceAll("[.*]+$", ""))
                    .toList();
        }
    }

    public record Cluster(
            @DefaultValue("false") boolean enabled,
            @DefaultValue("") String namespace,
            @DefaultValue("5s") Duration syncInterval,
            @DefaultValue("30s") Duration lease,
            @DefaultValue("1s") Duration timeout,
            @DefaultValue("") String build,
            @DefaultValue("true") boolean flushOnCrash,
            @Nullable TimeSetting maxSyncAge) {

        /** The age of the last sync past which the node gives no hits, if there is one. */
        public @Nullable Duration syncAgeLimit() {
            return maxSyncAge == null ? null : maxSyncAge.duration();
        }
    }

    public record Metrics(@DefaultValue("false") boolean cacheMeters) {}

    public record Tracing(@DefaultValue("true") boolean enabled) {}

    public record Test(
            @DefaultValue("true") boolean reset,
            @DefaultValue("false") boolean verify) {}

    /** Whether {@code once.test.verify} applies. It needs Spring's test support, which reports the differences. */
    public boolean verifiesTests() {
        return test.verify()
                && ClassUtils.isPresent(
                        "org.springframework.test.context.TestExecutionListener",
                        OnceProperties.class.getClassLoader());
    }

    /** Whether this bean's switch starts on. */
    public boolean enabled(String bean) {
        Bean set = beans.get(PropertyNames.reduce(bean));
        return set == null || set.enabled();
    }

    /** What is set for one method. */
    public Method method(String bean, String method) {
        List<String> keys = PropertyNames.mapKeys(PropertyNames.reduce(bean + ".methods." + method));
        Bean set = keys.size() == 2 ? beans.get(keys.get(0)) : null;
        Method unset = new Method(null, null, null, null, null, null);
        return set == null ? unset : set.methods().getOrDefault(keys.get(1), unset);
    }
}

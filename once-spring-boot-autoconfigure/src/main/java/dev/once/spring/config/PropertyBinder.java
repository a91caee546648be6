package dev.once.spring.config;

import dev.once.core.control.MethodCatalog;
import dev.once.core.support.Log;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.core.convert.support.DefaultConversionService;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;

/** Binds {@link OnceProperties}. A bad value counts as unset, so that one start-up report can hold every fault. */
public final class PropertyBinder {

    private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{([^${}]*)}");

    private final PropertyText text;
    private final OnceProperties properties;

    public PropertyBinder(Environment environment) {
        text = new PropertyText((ConfigurableEnvironment) environment);
        Map<String, Object> values = new HashMap<>();
        text.byReducedName.forEach((reduced, typed) ->
                OnceProperties.TYPES.forEach((declared, type) -> PropertyNames.match(reduced, declared)
                        .ifPresent(name -> convert(typed, type).ifPresent(value -> values.put(name, value)))));
        if (values.getOrDefault("once.cluster.enabled", false).equals(true)) {
            Object namespace = values.computeIfAbsent(
                    "once.cluster.namespace",
                    any -> environment
                            .getProperty("spring.application.name", "")
                            .strip());
            if (namespace.equals("")) {
                text.faults.add(
                        "once.cluster.enabled needs a namespace, so that applications on one Redis stay apart. Set "
                                + "once.cluster.namespace or spring.application.name");
            }
        }
        // Without a conversion service of its own, a Binder makes a shared one that holds this thread's class loader.
        properties = new Binder(
                        List.of(new MapConfigurationPropertySource(values)), null, new DefaultConversionService())
                .bindOrCreate("once", OnceProperties.class);
        OnceProperties.Cluster cluster = properties.cluster();
        Duration limit = cluster.syncAgeLimit();
        if (cluster.enabled() && limit != null && limit.compareTo(cluster.syncInterval()) <= 0) {
            text.faults.add(
                    "once.cluster.max-sync-age must be longer than once.cluster.sync-interval, or a healthy node would stop "
                            + "caching between its syncs. Make it two or three intervals long");
        }
    }

    private Optional<Object> convert(PropertyText.Typed typed, ValueType type) {
        String value = typed.value();
        try {
            // An empty list has no items. Any other empty value asks for the default.
            return value.isEmpty() && type != ValueType.NAMES ? Optional.empty() : Optional.of(type.convert(value));
        } catch (IllegalArgumentException e) {
            text.faults.add(typed.name() + " must be " + type.expected + ", but is \"" + Log.clean(value, 100) + "\""
                    + hiddenCause(value).map(cause -> ". " + cause).orElse(""));
            return Optional.empty();
        }
    }

    /** Why a bad value is not what its author wrote, and the fix, if that is the case. */
    public static Optional<String> hiddenCause(String value) {
        Matcher unset = PLACEHOLDER.matcher(Log.clean(value, 200));
        return unset.find()
                ? Optional.of(
                        "Define that property, since no property or environment variable " + unset.group(1) + " is set")
                : Optional.of("Its file is in UTF-16. Save it as UTF-8").filter(any -> value.contains("\0"));
    }

    public OnceProperties properties() {
        return properties;
    }

    /** Adds the faults to a start-up report, and warns of properties that could not be read. */
    public void check(Collection<String> report) {
        report.addAll(text.faults);
        text.warnings.forEach(Log::warn);
    }

    /** Warns of each property that none of these methods, or Once itself, has. */
    public void warnOfUnused(MethodCatalog catalog) {
        UnusedProperties.warn(text.byReducedName, catalog);
    }
}

package dev.once.autoconfigure;

import dev.once.spring.annotation.Settings;
import dev.once.spring.proxy.OnceAdvisor;
import dev.once.support.Log;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;

/** The {@code once.*} properties, checked. A bad value becomes a fault for the start-up report, and counts as unset. */
final class OnceProperties implements Settings {

    static final Map<String, ValueType> FIXED = Map.ofEntries(
            Map.entry("once.enabled", ValueType.SWITCH),
            Map.entry("once.mode", ValueType.MODE),
            Map.entry("once.order", ValueType.ORDER),
            Map.entry("once.defaults.max-size", ValueType.SIZE),
            Map.entry("once.defaults.ttl", ValueType.DURATION_OR_NEVER),
            Map.entry("once.defaults.max-wait", ValueType.DURATION_OR_NEVER),
            Map.entry("once.defaults.vary-by", ValueType.NAMES),
            Map.entry("once.defaults.max-flux-elements", ValueType.COUNT),
            Map.entry("once.slow.threshold", ValueType.DURATION_OR_NEVER),
            Map.entry("once.slow.ignored-packages", ValueType.NAMES),
            Map.entry("once.slow.context-keys", ValueType.NAMES),
            Map.entry("once.cluster.enabled", ValueType.SWITCH),
            Map.entry("once.cluster.namespace", ValueType.TEXT),
            Map.entry("once.cluster.sync-interval", ValueType.DURATION),
            Map.entry("once.cluster.lease", ValueType.DURATION),
            Map.entry("once.cluster.timeout", ValueType.DURATION),
            Map.entry("once.test.reset", ValueType.SWITCH));

    static final Map<String, ValueType> PER_METHOD = Map.of(
            "max-size", ValueType.SIZE,
            "ttl", ValueType.DURATION_OR_NEVER,
            "refresh-after", ValueType.DURATION_OR_NEVER,
            "stale-on-error", ValueType.DURATION_OR_NEVER,
            "max-wait", ValueType.DURATION_OR_NEVER);

    private final ConfigurableEnvironment environment;
    private final List<String> faults = new ArrayList<>();
    private final PropertyText text;

    /** Checked values by reduced name. */
    private final Map<String, String> values = new HashMap<>();

    OnceProperties(Environment environment) {
        this.environment = (ConfigurableEnvironment) environment;
        List<String> lists = FIXED.keySet().stream()
                .filter(name -> FIXED.get(name) == ValueType.NAMES)
                .toList();
        text = new PropertyText(this.environment, lists, faults);
        new TreeMap<>(FIXED).forEach((name, type) -> check(PropertyText.squash(name), text.find(name), type));
        text.all().keySet().stream()
                .filter(name -> name.startsWith("oncebeans"))
                .forEach(this::checkBeanProperty);
        if (isOn("once.cluster.enabled", false) && namespace().isEmpty()) {
            faults.add("once.cluster.enabled needs a namespace, so that applications on one Redis stay apart. Set "
                    + "once.cluster.namespace or spring.application.name");
        }
    }

    private void checkBeanProperty(String name) {
        if (name.endsWith("enabled")) {
            check(name, text.get(name), ValueType.SWITCH);
        }
        PER_METHOD.forEach((attribute, type) -> {
            if (name.endsWith(PropertyText.squash(attribute))) {
                check(name, text.get(name), type);
            }
        });
    }

    private void check(String name, PropertyText.@Nullable Typed typed, ValueType type) {
        if (typed == null) {
            return;
        }
        try {
            values.put(name, type.normalize(typed.value()));
        } catch (IllegalArgumentException e) {
            faults.add(typed.name() + " must be " + type.expected() + ", but is \"" + Log.clean(typed.value(), 100)
                    + "\"" + (typed.name().contains("?") ? ". If its file is in UTF-16, save it as UTF-8" : ""));
        }
    }

    List<String> faults() {
        return faults;
    }

    PropertyText text() {
        return text;
    }

    @Nullable
    String get(String name) {
        return values.isEmpty() ? null : values.get(PropertyText.squash(name));
    }

    String get(String name, String otherwise) {
        return Objects.requireNonNullElse(get(name), otherwise);
    }

    boolean isOn(String name, boolean otherwise) {
        return Boolean.parseBoolean(get(name, Boolean.toString(otherwise)));
    }

    List<String> names(String name, String otherwise) {
        // An empty value is a list of none, not a wish for the default.
        String names = get(name, text.all().containsKey(PropertyText.squash(name)) ? "" : otherwise);
        return names.isEmpty() ? List.of() : List.of(names.split(","));
    }

    String namespace() {
        return get(
                "once.cluster.namespace",
                environment.getProperty("spring.application.name", "").strip());
    }

    static String switchOf(String bean) {
        return "once.beans." + bean + ".enabled";
    }

    static String settingOf(String bean, String method, String attribute) {
        return "once.beans." + bean + ".methods." + method + "." + attribute;
    }

    @Override
    public boolean weaving() {
        return "aspectj".equals(get("once.mode"));
    }

    @Override
    public boolean classProxies() {
        return environment.getProperty("spring.aop.auto", Boolean.class, true)
                && environment.getProperty("spring.aop.proxy-target-class", Boolean.class, true);
    }

    @Override
    public int order() {
        return Integer.parseInt(get("once.order", Integer.toString(OnceAdvisor.DEFAULT_ORDER)));
    }

    @Override
    public List<String> varyBy() {
        return names("once.defaults.vary-by", "").stream()
                .map(name -> Stream.of("principal", "locale")
                        .filter(name::equalsIgnoreCase)
                        .findFirst()
                        .orElse(name))
                .toList();
    }

    @Override
    public @Nullable String fallback(String attribute) {
        return get("once.defaults." + attribute);
    }

    @Override
    public @Nullable String override(String bean, String method, String attribute) {
        return get(settingOf(bean, method, attribute));
    }
}

package dev.once.spring.config;

import dev.once.core.support.Log;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.origin.PropertySourceOrigin;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.util.StringUtils;

/** Finds the text of every {@code once.*} property, from the strongest source that has it in any spelling. */
final class PropertyText {

    /** A byte order mark, read as Latin-1, sticks to a file's first name. */
    private static final Pattern OURS = Pattern.compile("(?is)\\W*(once[._\\-\\[].*)");

    private static final Pattern ITEM = Pattern.compile("(.*\\D)(\\d{1,4})");

    /** A property as it was typed. */
    record Typed(String name, String value) {}

    final Map<String, Typed> byReducedName = new LinkedHashMap<>();
    final Set<String> faults = new LinkedHashSet<>();

    /** About properties that were meant for Once and do not reach it. */
    final Set<String> warnings = new LinkedHashSet<>();

    private final ConfigurableEnvironment environment;

    PropertyText(ConfigurableEnvironment environment) {
        this.environment = environment;
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof SystemEnvironmentPropertySource) {
                read(source, withoutEnvironmentPrefix(source));
            }
            if (source instanceof EnumerablePropertySource<?> listed) {
                Map<String, String> names = new LinkedHashMap<>();
                Stream.of(listed.getPropertyNames()).forEach(name -> names.put(name, name));
                read(source, names);
            }
        }
        // Some sources cannot list their names.
        OnceProperties.TYPES.keySet().stream()
                .filter(name -> !name.contains("*") && environment.containsProperty(name))
                .forEach(name -> byReducedName.computeIfAbsent(
                        PropertyNames.reduce(name),
                        any -> new Typed(name, environment.getProperty(name, "").strip())));
    }

    /** The variables that Boot reads, each with the name that it has for Boot. */
    private static Map<String, String> withoutEnvironmentPrefix(PropertySource<?> variables) {
        Map<String, String> names = new LinkedHashMap<>();
        for (ConfigurationPropertySource view : ConfigurationPropertySources.from(List.of(variables))) {
            if (view instanceof IterableConfigurationPropertySource listed) {
                listed.stream().map(view::getConfigurationProperty).forEach(property -> {
                    if (property != null
                            && property.getOrigin() instanceof PropertySourceOrigin origin
                            && !OURS.matcher(origin.getPropertyName()).matches()) {
                        names.put(origin.getPropertyName(), property.getName().toString());
                    }
                });
            }
        }
        return names;
    }

    private void read(PropertySource<?> source, Map<String, String> names) {
        Map<String, Typed> found = new LinkedHashMap<>();
        Map<String, Map<Integer, Typed>> items = new LinkedHashMap<>();
        names.forEach((typedName, name) -> {
            Matcher ours = OURS.matcher(name);
            if (ours.matches()) {
                String reduced = PropertyNames.reduce(ours.group(1));
                Typed typed = new Typed(Log.clean(typedName, 200), text(source, typedName));
                Matcher item = ITEM.matcher(reduced);
                if (item.matches() && isList(item.group(1))) {
                    items.computeIfAbsent(item.group(1), any -> new TreeMap<>())
                            .put(Integer.valueOf(item.group(2)), typed);
                } else {
                    add(found, reduced, typed);
                }
            } else if (name.regionMatches(true, 0, "spring", 0, 6)
                    && OURS.matcher(name.substring(6).replace('_', '.')).matches()) {
                warnings.add("The property " + Log.clean(typedName, 200)
                        + " is ignored, since Once's properties begin with \"once\". Remove \"spring\" from its name");
            } else if (name.contains("\0")
                    && OURS.matcher(name.replace("\0", "")).matches()) {
                warnings.add("The once.* properties of " + Log.clean(source.getName(), 200)
                        + " cannot be read, since that file is in UTF-16. Save it as UTF-8");
            }
        });
        items.forEach((name, all) -> add(
                found,
                name,
                new Typed(
                        all.values().iterator().next().name(),
                        all.values().stream().map(Typed::value).collect(Collectors.joining(",")))));
        found.forEach(byReducedName::putIfAbsent);
    }

    private static boolean isList(String reduced) {
        return OnceProperties.TYPES.entrySet().stream()
                .anyMatch(each -> each.getValue() == ValueType.NAMES
                        && PropertyNames.reduce(each.getKey()).equals(reduced));
    }

    private void add(Map<String, Typed> found, String name, Typed typed) {
        Typed other = found.putIfAbsent(name, typed);
        if (other != null && !other.value().equals(typed.value())) {
            faults.add(other.name() + " and " + typed.name() + " are one property with two values. Remove one");
        }
    }

    private String text(PropertySource<?> source, String name) {
        Object value = source.getProperty(name);
        String text = value instanceof Collection<?> items
                ? StringUtils.collectionToCommaDelimitedString(items)
                : Objects.toString(value, "");
        return environment.resolvePlaceholders(text).replace('\u00a0', ' ').strip();
    }
}

package dev.once.autoconfigure;

import dev.once.support.Log;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.util.StringUtils;

/**
 * The text of every {@code once.*} property, by a name reduced to its letters and digits. Boot's binder is not used: it
 * drops a map key or a property that is spelled a little differently, and says nothing.
 */
final class PropertyText {

    private static final Pattern OURS = Pattern.compile("(?i)\\W*once[._\\-\\[].*", Pattern.DOTALL);
    private static final Pattern ITEM = Pattern.compile("(.*\\D)(\\d{1,4})");

    /** A property as it was typed. */
    record Typed(String name, String value) {}

    private final ConfigurableEnvironment environment;
    private final Set<String> lists;
    private final List<String> faults;
    private final Map<String, Typed> byName = new LinkedHashMap<>();

    /** {@code lists} names the properties whose numbered items are joined with commas. */
    PropertyText(ConfigurableEnvironment environment, Collection<String> lists, List<String> faults) {
        this.environment = environment;
        this.lists = lists.stream().map(PropertyText::squash).collect(Collectors.toSet());
        this.faults = faults;
        for (PropertySource<?> source : environment.getPropertySources()) {
            if (source instanceof EnumerablePropertySource<?> enumerable) {
                read(enumerable).forEach(byName::putIfAbsent);
            }
        }
    }

    static String squash(String name) {
        StringBuilder squashed = new StringBuilder();
        name.toLowerCase(Locale.ROOT)
                .codePoints()
                .filter(Character::isLetterOrDigit)
                .forEach(squashed::appendCodePoint);
        return squashed.toString();
    }

    private Map<String, Typed> read(EnumerablePropertySource<?> source) {
        Map<String, Typed> found = new LinkedHashMap<>();
        Map<String, Map<Integer, Typed>> items = new LinkedHashMap<>();
        for (String name : source.getPropertyNames()) {
            if (!OURS.matcher(name).matches()) {
                continue;
            }
            // A byte order mark, read as Latin-1, sticks to a file's first name.
            String squashed =
                    squash(name.substring(name.toLowerCase(Locale.ROOT).indexOf("once")));
            Typed typed = new Typed(Log.clean(name, 200), text(source.getProperty(name)));
            Matcher item = ITEM.matcher(squashed);
            if (item.matches() && lists.contains(item.group(1))) {
                items.computeIfAbsent(item.group(1), any -> new TreeMap<>()).put(Integer.valueOf(item.group(2)), typed);
            } else {
                add(found, squashed, typed);
            }
        }
        items.forEach((name, all) -> add(
                found,
                name,
                new Typed(
                        all.values().iterator().next().name(),
                        all.values().stream().map(Typed::value).collect(Collectors.joining(",")))));
        return found;
    }

    private void add(Map<String, Typed> found, String name, Typed typed) {
        Typed other = found.putIfAbsent(name, typed);
        if (other != null && !other.value().equals(typed.value())) {
            faults.add(other.name() + " and " + typed.name() + " are one property with two values. Remove one");
        }
    }

    private String text(@Nullable Object value) {
        String text = value instanceof Collection<?> items
                ? StringUtils.collectionToCommaDelimitedString(items)
                : Objects.toString(value, "");
        return environment.resolvePlaceholders(text).replace('\u00a0', ' ').strip();
    }

    /** The property of that name, or {@code null} if it is unset or empty. */
    @Nullable
    Typed get(String name) {
        Typed typed = byName.get(squash(name));
        return typed == null || typed.value().isEmpty() ? null : typed;
    }

    /** As {@link #get}, but also asks sources that cannot list their names. */
    @Nullable
    Typed find(String name) {
        if (!byName.containsKey(squash(name))) {
            String value = environment.getProperty(name, "").strip();
            return value.isEmpty() ? null : new Typed(name, value);
        }
        return get(name);
    }

    /** Every property by its reduced name. */
    Map<String, Typed> all() {
        return byName;
    }
}

package dev.once.spring.config;

import dev.once.core.control.MethodCatalog;
import dev.once.core.support.Log;
import dev.once.core.support.Spelling;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Warns of each {@code once.*} property that matches nothing, and names the nearest one that would. */
final class UnusedProperties {

    private static final List<String> LEVELS =
            List.of("once", "once.defaults", "once.beans.*", "once.beans.*.methods.*");

    private UnusedProperties() {}

    static void warn(Map<String, PropertyText.Typed> typed, MethodCatalog catalog) {
        Map<String, String> known = new TreeMap<>();
        Map<String, String> misplaced = new TreeMap<>();
        OnceProperties.TYPES.keySet().stream()
                .filter(name -> !name.contains("*"))
                .forEach(name -> known.put(PropertyNames.reduce(name), name));
        if (known.keySet().containsAll(typed.keySet())) {
            return;
        }
        for (String declared : OnceProperties.TYPES.keySet()) {
            spelledOut(declared, catalog).forEach(name -> known.put(PropertyNames.reduce(name), name));
            String setting = declared.substring(declared.lastIndexOf('.'));
            List<String> places = LEVELS.stream().map(level -> level + setting).toList();
            if (places.contains(declared)) {
                places.stream()
                        .flatMap(place -> spelledOut(place, catalog))
                        .map(PropertyNames::reduce)
                        .distinct()
                        .forEach(name -> misplaced.merge(
                                name,
                                declared.replaceFirst("\\*", "<bean>").replace("*", "<method>"),
                                (a, b) -> a + " or " + b));
            }
        }
        typed.forEach((name, property) -> {
            if (!known.containsKey(name)) {
                Log.warn("The property " + property.name() + " matches nothing. "
                        + (misplaced.containsKey(name)
                                ? "That setting exists only as " + misplaced.get(name)
                                : nearest(name, known)));
            }
        });
    }

    private static Stream<String> spelledOut(String declared, MethodCatalog catalog) {
        String format = declared.replace("*", "%s");
        return declared.contains("*")
                ? catalog.methods().map(method -> String.format(format, method.bean(), method.name()))
                : Stream.of(declared);
    }

    private static String nearest(String name, Map<String, String> known) {
        String nearest = Collections.min(
                known.keySet(),
                Comparator.comparingInt(each -> Spelling.distance(name, each) + (endAlike(name, each) ? 0 : 5)));
        return "The nearest is " + known.get(nearest)
                + (name.startsWith("oncebeans") ? ". It still applies if that bean or call site appears later" : "");
    }

    /** A name with a segment missing is still about the same setting. */
    private static boolean endAlike(String typed, String known) {
        return typed.endsWith(known.substring(known.length() - 3));
    }
}

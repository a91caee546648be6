package dev.once.autoconfigure;

import dev.once.core.control.MethodCatalog;
import dev.once.support.Log;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Warns of each {@code once.*} property that matches nothing, and names the nearest one that would. */
final class UnusedProperties {

    private UnusedProperties() {}

    static void warn(PropertyText text, MethodCatalog catalog) {
        Map<String, String> known = new TreeMap<>();
        Consumer<String> add = name -> known.put(PropertyText.squash(name), name);
        OnceProperties.FIXED.keySet().forEach(add);
        if (known.keySet().containsAll(text.all().keySet())) {
            return;
        }
        catalog.methods().forEach(method -> {
            add.accept(OnceProperties.switchOf(method.bean()));
            OnceProperties.PER_METHOD
                    .keySet()
                    .forEach(each -> add.accept(OnceProperties.settingOf(method.bean(), method.name(), each)));
        });
        text.all().forEach((name, typed) -> {
            if (!known.containsKey(name)) {
                String nearest = Collections.min(
                        known.keySet(),
                        Comparator.comparingInt(each -> distance(name, each) + (endAlike(name, each) ? 0 : 5)));
                Log.warn("The property " + typed.name() + " matches nothing. The nearest is " + known.get(nearest)
                        + (name.startsWith("oncebeans")
                                ? ". It still applies if that bean or call site appears later"
                                : ""));
            }
        });
    }

    /** A name with a segment missing is still about the same setting. */
    private static boolean endAlike(String typed, String known) {
        return typed.endsWith(known.substring(known.length() - 3));
    }

    /** Levenshtein's edit distance. */
    private static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }
}

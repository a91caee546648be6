package dev.once.spring.config;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Matches names by their letters and digits alone. Boot's own matching takes each underscore for a dot, and so drops
 * {@code ONCE_BEANS_QUOTE_SERVICE_ENABLED} without a word.
 */
final class PropertyNames {

    private static final Pattern BEAN_AND_METHOD = Pattern.compile("(.+)methods(.+)");

    private PropertyNames() {}

    static String reduce(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{Nd}]", "");
    }

    /** The name to bind a reduced name under, if it is a spelling of {@code declared}. */
    static Optional<String> match(String reduced, String declared) {
        if (!declared.contains("*")) {
            return Optional.of(declared).filter(name -> reduce(name).equals(reduced));
        }
        String setting = reduce(declared.substring(declared.lastIndexOf('.')));
        if (!reduced.matches("oncebeans.+" + setting)) {
            return Optional.empty();
        }
        String middle = reduced.substring("oncebeans".length(), reduced.length() - setting.length());
        boolean perMethod = declared.contains(".methods.");
        List<String> keys = perMethod ? mapKeys(middle) : List.of(middle);
        return Optional.of(declared)
                .filter(any -> !keys.isEmpty())
                .map(name -> name.replace(".*", "[%s]").formatted(keys.toArray()));
    }

    /** A name may itself hold "methods". Binding and look-up both split here, so they agree even then. */
    static List<String> mapKeys(String beanAndMethod) {
        Matcher parts = BEAN_AND_METHOD.matcher(beanAndMethod);
        return parts.matches() ? List.of(parts.group(1), parts.group(2)) : List.of();
    }
}

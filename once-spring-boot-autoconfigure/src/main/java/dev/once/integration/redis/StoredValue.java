package dev.once.integration.redis;

import dev.once.integration.redis.sync.Names;
import dev.once.integration.redis.sync.Stamp;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What lies under a result's name in Redis, in format 2. */
sealed interface StoredValue {

    String OPENING = "{\"once\":2,";
    Pattern RESULT = Pattern.compile(
            "\"stamp\":\"([^\"]*)\",(?:\"build\":\"([^\"]*)\",)?\"labels\":\"([^\"]*)\",\"reads\":\"([^\"]*)\",\"value\":");
    Pattern REDIRECT = Pattern.compile("\"variesBy\":\"([^\"]*)\"}");

    /**
     * A result, with what it was made from.
     *
     * @param build that of the node that made it, or nothing if that was of an earlier release
     * @param labels each as {@link SharedLabel#text()} gives it
     * @param reads the {@code varyBy} names that it depends on
     */
    record Result(Stamp stamp, String build, List<String> labels, Set<String> reads, String json)
            implements StoredValue {

        /** Whether a node of this build may take it. */
        boolean isFor(String own) {
            return build.isEmpty() || build.equals(own);
        }

        @Override
        public String text() {
            return OPENING + "\"stamp\":\"" + stamp.text() + "\",\"build\":\"" + build + "\",\"labels\":\""
                    + String.join(" ", labels) + "\",\"reads\":\"" + join(reads) + "\",\"value\":" + json + "}";
        }
    }

    /** Says that the method was found to vary by these, so that its results lie under names that hold their values. */
    record Redirect(Set<String> variesBy) implements StoredValue {
        @Override
        public String text() {
            return OPENING + "\"variesBy\":\"" + join(variesBy) + "\"}";
        }
    }

    String text();

    /** Throws {@link IllegalArgumentException} if the text is neither. */
    static StoredValue parse(String text) {
        if (text.startsWith(OPENING) && text.endsWith("}")) {
            Matcher result = RESULT.matcher(text).region(OPENING.length(), text.length());
            if (result.lookingAt()) {
                return new Result(
                        Stamp.parse(result.group(1)),
                        Objects.toString(result.group(2), ""),
                        words(result.group(3)).toList(),
                        names(result.group(4)),
                        text.substring(result.end(), text.length() - 1));
            }
            Matcher redirect = REDIRECT.matcher(text).region(OPENING.length(), text.length());
            if (redirect.matches()) {
                return new Redirect(names(redirect.group(1)));
            }
        }
        throw new IllegalArgumentException("not a value of format 2");
    }

    private static String join(Set<String> names) {
        return names.stream().map(Names::escape).sorted().collect(Collectors.joining(" "));
    }

    private static Set<String> names(String text) {
        return words(text).map(Names::unescape).collect(Collectors.toUnmodifiableSet());
    }

    private static Stream<String> words(String text) {
        return text.isEmpty() ? Stream.empty() : Stream.of(text.split(" "));
    }
}

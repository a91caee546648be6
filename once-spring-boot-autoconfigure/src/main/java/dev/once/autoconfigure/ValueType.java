package dev.once.autoconfigure;

import dev.once.support.Durations;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A kind of property value: what it must look like, and its one spelling for the rest of the library. */
enum ValueType {
    SWITCH("true or false") {
        @Override
        String normalize(String text) {
            return switch (text.toLowerCase(Locale.ROOT)) {
                case "true", "on", "yes", "1" -> "true";
                case "false", "off", "no", "0" -> "false";
                default -> throw new IllegalArgumentException();
            };
        }
    },
    MODE("proxy or aspectj") {
        @Override
        String normalize(String text) {
            return require(PropertyText.squash(text), List.of("proxy", "aspectj")::contains);
        }
    },
    ORDER("a whole number") {
        @Override
        String normalize(String text) {
            return Integer.valueOf(text).toString();
        }
    },
    SIZE("a whole number of at least 1, such as 10000") {
        @Override
        String normalize(String text) {
            return require(Long.valueOf(text.replace("_", "")), size -> size > 0)
                    .toString();
        }
    },
    COUNT("a whole number from 1 to 1000000000") {
        @Override
        String normalize(String text) {
            return require(SIZE.normalize(text), count -> Long.parseLong(count) <= 1_000_000_000);
        }
    },
    DURATION_OR_NEVER(Durations.EXPECTED + ", or \"never\"") {
        @Override
        String normalize(String text) {
            return Objects.toString(Durations.parse(text), "never");
        }
    },
    DURATION(Durations.EXPECTED + ", from 1ms to 1d") {
        @Override
        String normalize(String text) {
            Duration duration = Objects.requireNonNullElse(Durations.parse(text), Duration.ZERO);
            return require(
                            duration,
                            d -> d.compareTo(Duration.ofMillis(1)) >= 0 && d.compareTo(Duration.ofDays(1)) <= 0)
                    .toString();
        }
    },
    NAMES("names separated by commas") {
        @Override
        String normalize(String text) {
            List<String> names = Stream.of(text.split(","))
                    .map(String::strip)
                    .filter(name -> !name.isEmpty())
                    .toList();
            return require(String.join(",", names), all -> !all.matches("(?s).*([\\s;\"'\\[\\]]|\\$\\{).*"));
        }
    },
    TEXT("text of at most 200 characters with no unresolved placeholder") {
        @Override
        String normalize(String text) {
            return require(text, all -> all.length() <= 200 && !all.contains("${"));
        }
    };

    private final String expected;

    ValueType(String expected) {
        this.expected = expected;
    }

    String expected() {
        return expected;
    }

    /** Throws {@link IllegalArgumentException} if the text is not {@link #expected()}. */
    abstract String normalize(String text);

    private static <T> T require(T value, Predicate<T> test) {
        if (!test.test(value)) {
            throw new IllegalArgumentException();
        }
        return value;
    }
}

package dev.once.spring.config;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.core.ResolvableType;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;

/** Converts a property's text. Boot's own converters read {@code 600} as milliseconds, and refuse {@code 1h30m}. */
enum ValueType {
    SWITCH(Boolean.class, "true or false"),
    MODE(Mode.class, "proxy or aspectj"),
    ORDER(Integer.class, "a whole number"),
    COUNT(Integer.class, "a whole number from 1 to 1000000000"),
    SIZE(Long.class, "a whole number of at least 1, such as 10000"),
    DURATION(Duration.class, Durations.EXPECTED + ", from 1ms to 1d"),
    DURATION_OR_NEVER(TimeSetting.class, Durations.EXPECTED + ", or \"never\""),
    TTL(TimeSetting.class, Durations.EXPECTED + ", or \"never\" or \"inherit\""),
    RATE(Double.class, "a share from 0 to 1, such as 0.01 or 1%"),
    PERCENTAGE(Double.class, "a percentage from 0% to below 100%, such as 10%"),
    MEMORY(MemorySetting.class, "a share of the heap such as 25%, a size with a unit such as 512MB, or \"never\""),
    NAMES(List.class, "names separated by commas"),
    TEXT(String.class, "text of at most 200 characters with no unresolved placeholder");

    /** Marks a property that does not take the first type above for its class. */
    @Retention(RetentionPolicy.RUNTIME)
    @interface As {
        ValueType value();
    }

    private final Class<?> javaType;
    final String expected;

    ValueType(Class<?> javaType, String expected) {
        this.javaType = javaType;
        this.expected = expected;
    }

    /** The type of each property in a record and in those that it holds. */
    static Map<String, ValueType> ofEach(String prefix, Class<?> record) {
        Map<String, ValueType> all = new TreeMap<>();
        for (RecordComponent part : record.getRecordComponents()) {
            String name = prefix + "." + DataObjectPropertyName.toDashedForm(part.getName());
            Class<?> mapped =
                    ResolvableType.forType(part.getGenericType()).asMap().resolveGeneric(1);
            of(part).ifPresentOrElse(
                            type -> all.put(name, type),
                            () -> all.putAll(
                                    mapped == null ? ofEach(name, part.getType()) : ofEach(name + ".*", mapped)));
        }
        return all;
    }

    private static Optional<ValueType> of(RecordComponent property) {
        As as = property.getAnnotation(As.class);
        return Stream.of(values())
                .filter(type ->
                        as == null ? ClassUtils.isAssignable(type.javaType, property.getType()) : type == as.value())
                .findFirst();
    }

    /** Throws {@link IllegalArgumentException} if the text is not what is {@link #expected}. */
    Object convert(String text) {
        return switch (this) {
            case SWITCH -> require(text.matches("(?i)true|on|yes|1"), text.matches("(?i)true|on|yes|1|false|off|no|0"));
            case MODE -> Mode.valueOf(PropertyNames.reduce(text).toUpperCase(Locale.ROOT));
            case ORDER -> Integer.valueOf(text);
            case COUNT -> within(Integer.valueOf(text.replace("_", "")), 1, 1_000_000_000);
            case SIZE -> within(Long.valueOf(text.replace("_", "")), 1L, Long.MAX_VALUE);
            case DURATION ->
                within(
                        Objects.requireNonNullElse(Durations.parse(text), Duration.ZERO),
                        Duration.ofMillis(1),
                        Duration.ofDays(1));
            case DURATION_OR_NEVER -> TimeSetting.of(text);
            case TTL -> TimeSetting.ofTtl(text);
            case RATE -> within(share(text), 0.0, 1.0);
            // A bare 1 could mean either, so only 0 needs no sign.
            case PERCENTAGE -> require(share(text), share(text) < 1 && (text.endsWith("%") || share(text) == 0));
            case MEMORY -> MemorySetting.of(text);
            case NAMES ->
                Stream.of(text.split(","))
                        .map(String::strip)
                        .filter(name -> !name.isEmpty())
                        .map(name -> require(name, !name.matches("(?s).*([\\s;\"'\\[\\]]|\\$\\{).*")))
                        .toList();
            case TEXT -> require(text, text.length() <= 200 && !text.contains("${"));
        };
    }

    private double share(String text) {
        Assert.isTrue(text.matches("\\d*\\.?\\d+([eE]-\\d+)?\\s*%?"), expected);
        return Double.parseDouble(text.replace("%", "")) / (text.endsWith("%") ? 100 : 1);
    }

    private <T extends Comparable<T>> T within(T value, T least, T most) {
        return require(value, value.compareTo(least) >= 0 && value.compareTo(most) <= 0);
    }

    private <T> T require(T value, boolean valid) {
        Assert.isTrue(valid, expected);
        return value;
    }
}

package dev.once.spring.config;

import com.fasterxml.jackson.annotation.JsonValue;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A duration, or one of the words {@code never} and {@code inherit}, which have none. */
public record TimeSetting(@Nullable Duration duration, boolean inherit) {

    /** Reads a duration or {@code never}, and throws {@link IllegalArgumentException} for anything else. */
    public static TimeSetting of(String text) {
        return new TimeSetting(Durations.parse(text), false);
    }

    /** As {@link #of}, and also reads {@code inherit}. */
    public static TimeSetting ofTtl(String text) {
        return text.equalsIgnoreCase("inherit") ? new TimeSetting(null, true) : of(text);
    }

    @JsonValue
    @Override
    public String toString() {
        return inherit ? "inherit" : Objects.toString(duration, "never");
    }
}

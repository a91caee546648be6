package dev.once.spring.config;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.format.datetime.standard.DurationFormatterUtils;

/** Reads durations as people type them. */
public final class Durations {

    public static final String EXPECTED = "a positive duration with a unit, such as \"10m\" or \"PT10M\"";

    private static final Pattern SPACE_BESIDE_UNIT = Pattern.compile("(?<=\\d)\\s+(?=[a-z])|(?<=[a-z])\\s+(?=\\d)");

    private Durations() {}

    /**
     * The duration, or {@code null} for {@code "never"}.
     *
     * @throws IllegalArgumentException if it is not {@link #EXPECTED}
     */
    public static @Nullable Duration parse(String text) {
        String plain =
                SPACE_BESIDE_UNIT.matcher(text.strip().toLowerCase(Locale.ROOT)).replaceAll("");
        if (plain.equals("never")) {
            return null;
        }
        try {
            if (plain.chars().anyMatch(Character::isLetter)) {
                Duration duration =
                        plain.startsWith("p") ? Duration.parse(plain) : DurationFormatterUtils.detectAndParse(plain);
                if (!duration.isNegative() && !duration.isZero()) {
                    return duration;
                }
            }
        } catch (RuntimeException e) {
            throw new IllegalArgumentException(EXPECTED, e);
        }
        throw new IllegalArgumentException(EXPECTED);
    }
}

package dev.once.core.structure;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAdjuster;
import java.util.Calendar;
import java.util.Date;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a cached result is compared with a fresh one. What would differ between any two runs is no sign of a wrong answer.
 *
 * @param began when the fresh run began, on the wall clock
 * @param noise the paths at which two fresh results differed
 */
public record FreshResultRules(Instant began, Instant ended, List<String> noise) implements ComparisonRules {

    private static final List<String> LIBRARIES =
            List.of("org.springframework.", "kotlin.", "com.google.", "com.fasterxml.", "tools.jackson.");

    /** Nanoseconds in each unit that an epoch number may have. */
    private static final long[] UNITS = {1_000_000_000, 1_000_000, 1_000, 1};

    @Override
    public long maxParts() {
        return 100_000;
    }

    @Override
    public int maxDepth() {
        return 200;
    }

    /** A transient field, or a library's that is not final, tends to be filled on first use, and only the cached result has been used. */
    @Override
    public boolean compares(Object owner, Field field) {
        int modifiers = field.getModifiers();
        return !Modifier.isTransient(modifiers)
                && !field.isSynthetic()
                && (Modifier.isFinal(modifiers)
                        || LIBRARIES.stream()
                                .noneMatch(field.getDeclaringClass().getName()::startsWith));
    }

    @Override
    public boolean excuses(String path, @Nullable Object cached, @Nullable Object fresh) {
        return noise.stream()
                        .anyMatch(each -> each.isEmpty()
                                || path.equals(each)
                                || path.startsWith(each + ".")
                                || path.startsWith(each + "["))
                || (cached != null && fresh != null && cached.getClass() == fresh.getClass() && isTimeOfRun(fresh));
    }

    @SuppressWarnings("JavaUtilDate") // Results hold them.
    private boolean isTimeOfRun(Object value) {
        if (value instanceof Long || value instanceof Integer) {
            long number = ((Number) value).longValue();
            return LongStream.of(UNITS)
                    .anyMatch(unit -> number > 0
                            && number < Long.MAX_VALUE / unit
                            && isDuringRun(Instant.ofEpochSecond(0, number * unit)));
        }
        if (value instanceof Date date) {
            return isDuringRun(Instant.ofEpochMilli(date.getTime()));
        }
        if (value instanceof Calendar calendar) {
            return isDuringRun(calendar.toInstant());
        }
        if (value instanceof String text && text.length() <= 64) {
            try {
                return isTimeOfRun(DateTimeFormatter.ISO_DATE_TIME.parseBest(text, Instant::from, LocalDateTime::from));
            } catch (DateTimeException noTime) {
                return false;
            }
        }
        if (value instanceof LocalDateTime || value instanceof LocalTime) {
            return Stream.of(ZoneId.systemDefault(), ZoneOffset.UTC)
                    .anyMatch(zone -> isDuringRun(
                            ended.atZone(zone).with((TemporalAdjuster) value).toInstant()));
        }
        return value instanceof TemporalAccessor time
                && time.isSupported(ChronoField.INSTANT_SECONDS)
                && isDuringRun(Instant.from(time));
    }

    /** A time may have been cut to whole seconds or milliseconds. */
    private boolean isDuringRun(Instant time) {
        return !time.isBefore(began.truncatedTo(
                        time.get(ChronoField.NANO_OF_SECOND) == 0 ? ChronoUnit.SECONDS : ChronoUnit.MILLIS))
                && !time.isAfter(ended);
    }
}

package dev.once.core.structure;

import java.lang.reflect.Field;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAdjuster;
import java.util.Calendar;
import java.util.Date;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a cached result is compared with a fresh one. What would differ between any two runs is no sign of a wrong answer.
 *
 * @param began when the fresh run began, on the wall clock
 * @param noise where the fresh result differed from another
 */
public record FreshResultRules(Instant began, Instant ended, Noise noise) implements ComparisonRules {

    /** ISO's forms, SQL's with a space, and that of an HTTP header. */
    private static final DateTimeFormatter TEXT = new DateTimeFormatterBuilder()
            .appendOptional(DateTimeFormatter.ISO_DATE_TIME)
            .optionalStart()
            .append(DateTimeFormatter.ISO_LOCAL_DATE)
            .appendLiteral(' ')
            .append(DateTimeFormatter.ISO_LOCAL_TIME)
            .optionalEnd()
            .appendOptional(DateTimeFormatter.RFC_1123_DATE_TIME)
            .toFormatter(Locale.ROOT);

    private static final Pattern EPOCH = Pattern.compile("[0-9]{10,18}");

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

    @Override
    public boolean compares(Object owner, Field field) {
        return !field.isSynthetic() && !LazyFields.isDerived(owner, field);
    }

    @Override
    public Verdict judge(FieldPath path, @Nullable Object cached, @Nullable Object fresh) {
        if (noise.covers(path)
                || LazyFields.isUnfilledTransient(path, fresh)
                || (cached != null && fresh != null && cached.getClass() == fresh.getClass() && isTimeOfRun(fresh))) {
            return Verdict.EXCUSED;
        }
        return noise.surrounds(path) || LazyFields.mayExplain(path, cached, fresh)
                ? Verdict.DOUBTFUL
                : Verdict.DIFFERENT;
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
                return isTimeOfRun(
                        EPOCH.matcher(text).matches()
                                ? Long.valueOf(text)
                                : TEXT.parseBest(text, Instant::from, LocalDateTime::from));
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

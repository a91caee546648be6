package dev.once.integration.web;

import java.util.Locale;
import java.util.Set;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;
import org.springframework.context.i18n.LocaleContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.context.i18n.SimpleLocaleContext;
import org.springframework.context.i18n.SimpleTimeZoneAwareLocaleContext;
import org.springframework.context.i18n.TimeZoneAwareLocaleContext;

/**
 * Stands in for the caller's locale during a run, and reports each read. It is there even if the caller has no locale or no
 * time zone, because to find none is a read too: the next caller may have one.
 */
final class WatchedLocaleContext extends SimpleTimeZoneAwareLocaleContext {

    private static final Set<Class<?>> OWN_TYPES = Set.of(
            Object.class,
            LocaleContext.class,
            TimeZoneAwareLocaleContext.class,
            SimpleLocaleContext.class,
            SimpleTimeZoneAwareLocaleContext.class,
            WatchedLocaleContext.class);

    /** A class with no name allows no cast, other than to its supertypes. */
    private static final ClassValue<Boolean> REPLACEABLE = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return OWN_TYPES.contains(type)
                    || ((type.isAnonymousClass() || type.isSynthetic())
                            && OWN_TYPES.contains(type.getSuperclass())
                            && OWN_TYPES.containsAll(Set.of(type.getInterfaces())));
        }
    };

    private final @Nullable LocaleContext original;
    private final Runnable onRead;

    WatchedLocaleContext(@Nullable LocaleContext original, Runnable onRead) {
        super(null, null);
        this.original = original;
        this.onRead = onRead;
    }

    /** Whether every cast that works on a context works on the stand-in. */
    static boolean canStandInFor(@Nullable LocaleContext context) {
        return context == null
                || context.getClass() == SimpleLocaleContext.class
                || REPLACEABLE.get(context.getClass());
    }

    static @Nullable LocaleContext unwatched(@Nullable LocaleContext context) {
        return context instanceof WatchedLocaleContext watched ? unwatched(watched.original) : context;
    }

    /** Counts a read for the runs that a context reports to, if it is a stand-in. */
    static void countRead(@Nullable Object context) {
        if (context instanceof WatchedLocaleContext watched) {
            watched.onRead.run();
            countRead(watched.original);
        }
    }

    /** With no original, the default, which is what the holder gives then. */
    @Override
    public @Nullable Locale getLocale() {
        onRead.run();
        return original == null ? LocaleContextHolder.getLocale(null) : original.getLocale();
    }

    @Override
    public @Nullable TimeZone getTimeZone() {
        onRead.run();
        return original instanceof TimeZoneAwareLocaleContext zoned ? zoned.getTimeZone() : null;
    }

    @Override
    public String toString() {
        onRead.run();
        return String.valueOf(original);
    }
}

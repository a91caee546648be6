package dev.once.integration.web;

import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;
import org.springframework.context.i18n.LocaleContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.context.i18n.SimpleTimeZoneAwareLocaleContext;
import org.springframework.context.i18n.TimeZoneAwareLocaleContext;
import org.springframework.util.ReflectionUtils;

/** {@code "locale"}: Spring's locale, with its time zone if it has one. */
public final class LocaleValueResolver implements VaryByResolver {

    /** Setting a locale the usual way drops one that child threads were to inherit, and no API tells the two apart. */
    private static final @Nullable ThreadLocal<@Nullable LocaleContext> INHERITABLE =
            holder("inheritableLocaleContextHolder");

    /** The usual way also removes from both holders, which costs a miss more than all else that it watches. */
    private static final @Nullable ThreadLocal<@Nullable LocaleContext> PLAIN = holder("localeContextHolder");

    /** Stands in for the caller's locale during a run, and reports each read. */
    private record Watched(@Nullable LocaleContext original, Runnable onRead) implements TimeZoneAwareLocaleContext {
        @Override
        public @Nullable Locale getLocale() {
            onRead.run();
            return original == null ? null : original.getLocale();
        }

        @Override
        public @Nullable TimeZone getTimeZone() {
            onRead.run();
            return original instanceof TimeZoneAwareLocaleContext zoned ? zoned.getTimeZone() : null;
        }
    }

    @Override
    public String name() {
        return "locale";
    }

    @Override
    public boolean isBuiltIn() {
        return true;
    }

    @Override
    public @Nullable Object value(@Nullable SubscriberContext subscriber) {
        return subscriber == null
                ? valueOf(LocaleContextHolder.getLocaleContext())
                : valueIn(subscriber.get(LocaleContext.class));
    }

    @Override
    public Object learnedValue(@Nullable SubscriberContext subscriber) {
        return learned(
                LocaleContextHolder.getLocaleContext(),
                subscriber,
                subscriber == null ? null : subscriber.get(LocaleContext.class));
    }

    @Override
    public Captured capture(@Nullable SubscriberContext subscriber) {
        LocaleContext onThread = unwatched(LocaleContextHolder.getLocaleContext());
        // A servlet request's own context reads the request, which may be over by the time it is asked.
        LocaleContext fixed =
                onThread == null ? null : new SimpleTimeZoneAwareLocaleContext(onThread.getLocale(), zoneOf(onThread));
        LocaleContext held = subscriber == null ? null : unwatched((LocaleContext) subscriber.get(LocaleContext.class));
        return new Captured() {
            @Override
            public Object value() {
                return learned(fixed, subscriber, held);
            }

            @Override
            public Runnable restore() {
                return replace(LocaleContextHolder.getLocaleContext(), fixed);
            }
        };
    }

    @Override
    public Runnable watchThread(Runnable onRead, boolean nested) {
        LocaleContext original = LocaleContextHolder.getLocaleContext();
        return replace(original, new Watched(nested ? unwatched(original) : original, onRead));
    }

    @Override
    public Object watch(Object held, Runnable onRead) {
        return held instanceof LocaleContext context ? new Watched(unwatched(context), onRead) : held;
    }

    /** The returned action puts the original back, unless the body has set its own. */
    @SuppressWarnings("ReferenceEquality")
    private static Runnable replace(@Nullable LocaleContext original, @Nullable LocaleContext replacement) {
        boolean inheritable = original != null && INHERITABLE != null && INHERITABLE.get() == original;
        set(replacement, inheritable);
        return () -> {
            if (LocaleContextHolder.getLocaleContext() == replacement) {
                set(original, inheritable);
            }
        };
    }

    private static void set(@Nullable LocaleContext context, boolean inheritable) {
        if (!inheritable && PLAIN != null && INHERITABLE != null && INHERITABLE.get() == null) {
            PLAIN.set(context);
        } else {
            LocaleContextHolder.setLocaleContext(context, inheritable);
        }
    }

    /** A publisher's body may ask its thread as well as its context. */
    private static Object learned(
            @Nullable LocaleContext onThread, @Nullable SubscriberContext subscriber, @Nullable Object held) {
        return subscriber == null
                ? valueOf(onThread)
                : List.of(valueOf(onThread), Objects.requireNonNullElse(valueIn(held), Absent.NONE));
    }

    private static @Nullable Object valueIn(@Nullable Object held) {
        return held instanceof LocaleContext context && context.getLocale() != null ? valueOf(context) : null;
    }

    private static Object valueOf(@Nullable LocaleContext context) {
        Locale locale = LocaleContextHolder.getLocale(context);
        TimeZone zone = zoneOf(context);
        return zone == null ? locale : List.of(locale, zone.getID());
    }

    private static @Nullable TimeZone zoneOf(@Nullable LocaleContext context) {
        return context instanceof TimeZoneAwareLocaleContext zoned ? zoned.getTimeZone() : null;
    }

    private static @Nullable LocaleContext unwatched(@Nullable LocaleContext context) {
        return context instanceof Watched watched ? unwatched(watched.original()) : context;
    }

    @SuppressWarnings("unchecked")
    private static @Nullable ThreadLocal<@Nullable LocaleContext> holder(String name) {
        Field field = ReflectionUtils.findField(LocaleContextHolder.class, name, ThreadLocal.class);
        return field != null && field.trySetAccessible()
                ? (ThreadLocal<@Nullable LocaleContext>) ReflectionUtils.getField(field, null)
                : null;
    }
}

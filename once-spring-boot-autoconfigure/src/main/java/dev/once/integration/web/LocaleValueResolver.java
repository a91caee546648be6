package dev.once.integration.web;

import dev.once.OnceScope;
import dev.once.core.result.Finding;
import dev.once.core.result.ResultRule;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import dev.once.spring.key.PlainValues;
import dev.once.spring.key.ValueShapes;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.context.i18n.LocaleContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.context.i18n.SimpleLocaleContext;
import org.springframework.context.i18n.SimpleTimeZoneAwareLocaleContext;
import org.springframework.context.i18n.TimeZoneAwareLocaleContext;
import org.springframework.util.ReflectionUtils;

/** {@code "locale"}: Spring's locale, with its time zone if it has one, and the values in a context of the application's class. */
public final class LocaleValueResolver implements VaryByResolver, ResultRule, BeanFactoryAware {

    /** Setting a locale the usual way drops one that child threads were to inherit, and no API tells the two apart. */
    private static final @Nullable ThreadLocal<@Nullable LocaleContext> INHERITABLE =
            holder("inheritableLocaleContextHolder");

    /** The usual way also removes from both holders, which costs a miss more than all else that it watches. */
    private static final @Nullable ThreadLocal<@Nullable LocaleContext> PLAIN = holder("localeContextHolder");

    private @Nullable ValueShapes shapes;

    @Override
    public void setBeanFactory(BeanFactory beans) {
        shapes = new ValueShapes((ListableBeanFactory) beans, null);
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
    public @Nullable Object learnedValue(@Nullable SubscriberContext subscriber) {
        return learned(LocaleContextHolder.getLocaleContext(), subscriber);
    }

    @Override
    public Captured capture(@Nullable SubscriberContext subscriber) {
        LocaleContext onThread = WatchedLocaleContext.unwatched(LocaleContextHolder.getLocaleContext());
        boolean replaceable = WatchedLocaleContext.canStandInFor(onThread);
        // A servlet request's own context reads the request, which may be over by the time it is asked.
        LocaleContext fixed = onThread == null || onThread.getClass() == SimpleLocaleContext.class || !replaceable
                ? onThread
                : new SimpleTimeZoneAwareLocaleContext(onThread.getLocale(), zoneOf(onThread));
        Object early = replaceable ? null : learned(fixed, subscriber);
        return new Captured() {
            @Override
            public @Nullable Object value() {
                return replaceable ? learned(fixed, subscriber) : early;
            }

            @Override
            public Runnable restore() {
                return replace(LocaleContextHolder.getLocaleContext(), fixed, NOTHING);
            }
        };
    }

    @Override
    public Runnable watchThread(Runnable onRead, boolean nested) {
        LocaleContext original = LocaleContextHolder.getLocaleContext();
        if (!WatchedLocaleContext.canStandInFor(original)) {
            onRead.run();
            return NOTHING;
        }
        return replace(
                original,
                new WatchedLocaleContext(nested ? WatchedLocaleContext.unwatched(original) : original, onRead),
                onRead);
    }

    @Override
    public Object watch(Object held, Runnable onRead) {
        if (!(held instanceof LocaleContext context)) {
            return held;
        }
        if (WatchedLocaleContext.canStandInFor(context)) {
            return new WatchedLocaleContext(WatchedLocaleContext.unwatched(context), onRead);
        }
        onRead.run();
        return held;
    }

    /** Whoever gets a result that holds the caller's context can read the locale from it. */
    @Override
    public @Nullable Finding inspect(Object part, int depth, OnceScope scope) {
        WatchedLocaleContext.countRead(part);
        return null;
    }

    /** The returned action puts the original back. If the body has set its own, that stays, and counts as a read. */
    @SuppressWarnings("ReferenceEquality")
    private static Runnable replace(
            @Nullable LocaleContext original, @Nullable LocaleContext replacement, Runnable onRead) {
        boolean inheritable = original != null && INHERITABLE != null && INHERITABLE.get() == original;
        boolean direct = !inheritable && PLAIN != null && INHERITABLE != null;
        set(replacement, direct, inheritable);
        return () -> {
            if (direct && replacement != null && Objects.requireNonNull(PLAIN).get() == replacement) {
                set(original, true, false);
            } else if (LocaleContextHolder.getLocaleContext() == replacement) {
                set(original, false, inheritable);
            } else {
                onRead.run();
                // A surrounding run is blind from here on too.
                WatchedLocaleContext.countRead(original);
            }
        };
    }

    private static void set(@Nullable LocaleContext context, boolean direct, boolean inheritable) {
        if (direct) {
            Objects.requireNonNull(PLAIN).set(context);
        } else {
            LocaleContextHolder.setLocaleContext(context, inheritable);
        }
    }

    /** A publisher's body may ask its thread as well as its context, under any key. */
    private @Nullable Object learned(@Nullable LocaleContext onThread, @Nullable SubscriberContext subscriber) {
        Object own = valueOf(onThread);
        if (subscriber == null || own == null) {
            return own;
        }
        Object usual = subscriber.get(LocaleContext.class);
        List<@Nullable Object> all = new ArrayList<>(2);
        all.add(own);
        all.add(
                usual instanceof LocaleContext context && !isEmpty(WatchedLocaleContext.unwatched(context))
                        ? valueOf(WatchedLocaleContext.unwatched(context))
                        : Absent.NONE);
        subscriber.forEachValue(held -> {
            if (held != usual && held instanceof LocaleContext context) {
                Object further = valueOf(WatchedLocaleContext.unwatched(context));
                if (!own.equals(further)) {
                    all.add(further);
                }
            }
        });
        return all.contains(null) ? null : all;
    }

    private static boolean isEmpty(@Nullable LocaleContext context) {
        return context == null || context.getLocale() == null;
    }

    private @Nullable Object valueIn(@Nullable Object held) {
        return held instanceof LocaleContext context && !isEmpty(context) ? valueOf(context) : null;
    }

    private @Nullable Object valueOf(@Nullable LocaleContext context) {
        Locale locale = LocaleContextHolder.getLocale(context);
        TimeZone zone = zoneOf(context);
        Object value = zone == null ? locale : List.of(locale, zone.getID());
        if (WatchedLocaleContext.canStandInFor(context)) {
            return value;
        }
        try {
            return List.of(
                    value,
                    new PlainValues(Objects.requireNonNull(shapes), false)
                            .add("", context)
                            .digest());
        } catch (RuntimeException | LinkageError unreadable) {
            return null;
        }
    }

    private static @Nullable TimeZone zoneOf(@Nullable LocaleContext context) {
        return context instanceof TimeZoneAwareLocaleContext zoned ? zoned.getTimeZone() : null;
    }

    @SuppressWarnings("unchecked")
    private static @Nullable ThreadLocal<@Nullable LocaleContext> holder(String name) {
        Field field = ReflectionUtils.findField(LocaleContextHolder.class, name, ThreadLocal.class);
        return field != null && field.trySetAccessible()
                ? (ThreadLocal<@Nullable LocaleContext>) ReflectionUtils.getField(field, null)
                : null;
    }
}

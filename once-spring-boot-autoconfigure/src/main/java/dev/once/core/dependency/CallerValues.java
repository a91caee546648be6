package dev.once.core.dependency;

import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The user, locale and contributors' values of a call that missed, as they were when it began. */
public final class CallerValues {
    public static final CallerValues NONE = new CallerValues(List.of());

    /** A source may itself call a memoized method, whose miss must not ask that source again. */
    private static final ThreadLocal<List<VaryByResolver>> CAPTURING =
            ThreadLocal.withInitial(() -> new ArrayList<>(1));

    private final List<VaryByResolver> sources;

    /** The value of each source that was asked, at its position. */
    private final VaryByResolver.@Nullable Captured[] values;

    private CallerValues(List<VaryByResolver> sources) {
        this.sources = sources;
        this.values = new VaryByResolver.Captured[sources.size()];
    }

    /** Captures the built-in values, and those of the contributors that the method may yet be found to depend on. */
    static CallerValues capture(
            List<VaryByResolver> sources, Predicate<String> wanted, @Nullable SubscriberContext subscriber) {
        CallerValues caller = new CallerValues(sources);
        List<VaryByResolver> capturing = CAPTURING.get();
        Dependencies run = Dependencies.makeCurrent(null);
        try {
            for (int i = 0; i < sources.size(); i++) {
                VaryByResolver source = sources.get(i);
                if ((source.isBuiltIn() || wanted.test(source.name()))
                        && !capturing.contains(source)
                        && caller.find(source.name()) == null) {
                    caller.values[i] = capture(source, subscriber, capturing);
                }
            }
        } finally {
            Dependencies.makeCurrent(run);
        }
        return caller;
    }

    private VaryByResolver.@Nullable Captured find(String name) {
        for (int i = 0; i < values.length; i++) {
            if (values[i] != null && sources.get(i).name().equals(name)) {
                return values[i];
            }
        }
        return null;
    }

    private static VaryByResolver.Captured capture(
            VaryByResolver source, @Nullable SubscriberContext subscriber, List<VaryByResolver> capturing) {
        capturing.add(source);
        try {
            return source.capture(subscriber);
        } catch (RuntimeException e) {
            // The method did not ask for this value, so its lack must not fail the call.
            return () -> null;
        } finally {
            capturing.remove(capturing.size() - 1);
        }
    }

    /** The sources that a body may be watched for now. */
    public static List<VaryByResolver> watchable(List<VaryByResolver> sources) {
        List<VaryByResolver> capturing = CAPTURING.get();
        return capturing.isEmpty()
                ? sources
                : sources.stream().filter(source -> !capturing.contains(source)).toList();
    }

    /** A value, or {@code null} if it is unknown. */
    public @Nullable Object value(String name) {
        VaryByResolver.Captured captured = find(name);
        try {
            return captured == null ? null : captured.value();
        } catch (RuntimeException e) {
            return null;
        }
    }

    /** Runs work on a thread of Once's own, under the caller's user and locale. */
    public <T> T runAsCaller(Supplier<T> work) {
        List<Runnable> undo = new ArrayList<>();
        try {
            Stream.of(values).filter(Objects::nonNull).forEach(each -> undo.add(each.restore()));
            return work.get();
        } finally {
            undo.forEach(Runnable::run);
        }
    }
}

package dev.once.core.dependency;

import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryBySource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The user, locale and contributors' values of a call that missed, as they were when it began. */
public final class CallerValues {
    public static final CallerValues NONE = new CallerValues(Map.of());

    /** A source may itself call a memoized method, whose miss must not ask that source again. */
    private static final ThreadLocal<List<VaryBySource>> CAPTURING = ThreadLocal.withInitial(() -> new ArrayList<>(1));

    private final Map<String, VaryBySource.Captured> byName;

    private CallerValues(Map<String, VaryBySource.Captured> byName) {
        this.byName = byName;
    }

    /** Captures the built-in values, and those of the contributors that the method may yet be found to depend on. */
    static CallerValues capture(
            List<VaryBySource> sources, Predicate<String> wanted, @Nullable SubscriberContext subscriber) {
        Map<String, VaryBySource.Captured> byName = new HashMap<>(4);
        List<VaryBySource> capturing = CAPTURING.get();
        Dependencies run = Dependencies.makeCurrent(null);
        try {
            for (VaryBySource source : sources) {
                if ((source.isBuiltIn() || wanted.test(source.name())) && !capturing.contains(source)) {
                    byName.putIfAbsent(source.name(), capture(source, subscriber, capturing));
                }
            }
        } finally {
            Dependencies.makeCurrent(run);
        }
        return new CallerValues(byName);
    }

    private static VaryBySource.Captured capture(
            VaryBySource source, @Nullable SubscriberContext subscriber, List<VaryBySource> capturing) {
        capturing.add(source);
        try {
            return source.capture(subscriber);
        } catch (RuntimeException e) {
            // The method did not ask for this value, so its lack must not fail the call.
            return () -> null;
        } finally {
            capturing.remove(source);
        }
    }

    /** The sources that a body may be watched for now. */
    public static List<VaryBySource> watchable(List<VaryBySource> sources) {
        List<VaryBySource> capturing = CAPTURING.get();
        return capturing.isEmpty()
                ? sources
                : sources.stream().filter(source -> !capturing.contains(source)).toList();
    }

    /** A value, or {@code null} if it is unknown. */
    public @Nullable Object value(String name) {
        VaryBySource.Captured captured = byName.get(name);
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
            byName.values().forEach(captured -> undo.add(captured.restore()));
            return work.get();
        } finally {
            undo.forEach(Runnable::run);
        }
    }
}

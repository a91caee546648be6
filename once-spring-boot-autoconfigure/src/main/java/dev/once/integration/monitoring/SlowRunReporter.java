package dev.once.integration.monitoring;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.SlowRun;
import dev.once.core.spi.RunListener;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import dev.once.core.support.Log;
import dev.once.core.support.StackFrames;
import java.lang.StackWalker.StackFrame;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.annotation.MergedAnnotations.SearchStrategy;
import org.springframework.util.ReflectionUtils;

/** Traces each run over the threshold to its caller, and reports it: to the log, as an event, and for the endpoint. */
public final class SlowRunReporter implements RunListener {

    private static final int MAX_TEXT = 128;

    private final long threshold;
    private final List<String> contextKeys;
    private final StackFrames callers;
    private final Function<String, @Nullable String> mdc;
    private final ApplicationEventPublisher events;
    private final SlowRunLog log;

    public SlowRunReporter(
            @Nullable Duration threshold,
            List<String> ignoredPackages,
            List<String> contextKeys,
            Function<String, @Nullable String> mdc,
            ApplicationEventPublisher events,
            Ticker ticker) {
        this.threshold = Policy.nanos(threshold);
        this.contextKeys = contextKeys;
        this.callers = new StackFrames(ignoredPackages);
        this.mdc = mdc;
        this.events = events;
        this.log = new SlowRunLog(ticker);
    }

    @Override
    public StackFrames callers() {
        return callers;
    }

    @Override
    public Map<String, String> context() {
        Map<String, String> context = new LinkedHashMap<>();
        for (String key : contextKeys) {
            String value = mdc.apply(key);
            if (value != null) {
                context.put(key, Log.clean(value, MAX_TEXT));
            }
        }
        return Collections.unmodifiableMap(context);
    }

    @Override
    public void ran(MemoizedOverload overload, long nanos, boolean traceable, @Nullable Map<String, String> context) {
        try {
            if (nanos > threshold) {
                report(overload, nanos, traceable, context);
            }
        } catch (RuntimeException | LinkageError e) {
            overload.method()
                    .warnings()
                    .once(
                            "slow",
                            "had a slow run, and tracing it or a listener for SlowRun threw "
                                    + e.getClass().getName());
        }
    }

    private void report(
            MemoizedOverload overload, long nanos, boolean traceable, @Nullable Map<String, String> context) {
        MethodGroup method = overload.method();
        SlowRun run = new Traced(
                method.bean(),
                method.name(),
                Duration.ofNanos(nanos),
                context != null ? context : traceable ? context() : Map.of(),
                traceable ? callers.callerOf(overload.origin()) : Optional.empty(),
                traceable ? callers.outermost(SlowRunReporter::isController) : Optional.empty());
        method.stats().ranSlowly(run);
        log.write(method, run);
        events.publishEvent(run);
    }

    /** A controller's own method, or a handler that it inherits from a base class. */
    private static boolean isController(StackFrame frame) {
        try {
            return isController(frame.getDeclaringClass(), frame.getMethodName());
        } catch (IllegalStateException | LinkageError namesAnAbsentClass) {
            return false;
        }
    }

    private static boolean isController(Class<?> type, String name) {
        return MergedAnnotations.from(type, SearchStrategy.TYPE_HIERARCHY)
                        .isPresent("org.springframework.stereotype.Controller")
                || Stream.of(ReflectionUtils.getDeclaredMethods(type))
                        .filter(method -> method.getName().equals(name))
                        .anyMatch(method -> MergedAnnotations.from(method, SearchStrategy.TYPE_HIERARCHY)
                                .isPresent("org.springframework.web.bind.annotation.RequestMapping"));
    }

    private record Traced(
            String bean,
            String method,
            Duration duration,
            Map<String, String> context,
            Optional<StackTraceElement> caller,
            Optional<StackTraceElement> controller)
            implements SlowRun {}
}

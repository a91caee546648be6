package dev.once.autoconfigure;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.spi.RunListener;
import dev.once.slow.SlowRunReporter;
import dev.once.support.Durations;
import org.slf4j.MDC;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/** Builds the watcher of slow runs from its properties. */
final class SlowRunWiring {

    private SlowRunWiring() {}

    static RunListener listener(OnceProperties properties, ApplicationContext context, Ticker ticker) {
        boolean hasMdc = ClassUtils.isPresent("org.slf4j.MDC", context.getClassLoader());
        return new SlowRunReporter(
                Durations.parse(properties.get("once.slow.threshold", "500ms")),
                properties.names("once.slow.ignored-packages", "").stream()
                        .map(name -> name.replaceAll("[.*]+$", ""))
                        .toList(),
                properties.names("once.slow.context-keys", "traceId,requestId"),
                key -> hasMdc ? MDC.get(key) : null,
                context,
                ticker);
    }
}

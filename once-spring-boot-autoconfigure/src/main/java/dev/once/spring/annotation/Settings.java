package dev.once.spring.annotation;

import dev.once.config.Mode;
import dev.once.config.OnceProperties;

/**
 * The properties that shape memoized methods.
 *
 * @param classProxies whether proxies subclass their beans even where interfaces would do
 */
public record Settings(OnceProperties properties, boolean classProxies) {

    public boolean weaving() {
        return properties.mode() == Mode.ASPECTJ;
    }

    public int order() {
        return properties.order();
    }
}

package dev.once.spring.annotation;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The properties that shape memoized methods. Their values have been checked. */
public interface Settings {

    /** Whether {@code once.mode} is {@code aspectj}. */
    boolean weaving();

    /** Whether proxies subclass their beans even where interfaces would do. */
    boolean classProxies();

    int order();

    /** {@code once.defaults.vary-by}. */
    List<String> varyBy();

    /** The value under {@code once.defaults} for an attribute such as {@code max-size}. */
    @Nullable
    String fallback(String attribute);

    /** The value under {@code once.beans} that beats the annotation's. */
    @Nullable
    String override(String bean, String method, String attribute);
}

package dev.once.integration.monitoring.endpoint;

import dev.once.core.control.Cluster;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.MethodCatalog;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.EndpointId;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.lang.Nullable;

/** Shows, flushes and switches memoized methods. An unknown name is an {@link IllegalArgumentException}. */
@Endpoint(id = "once")
@SuppressWarnings("deprecation") // Boot 3.5 takes only Spring's own Nullable to mean that a parameter is optional.
public class OnceEndpoint {

    static final EndpointId ID = EndpointId.of("once");

    private final DefaultOnceCache cache;

    public OnceEndpoint(DefaultOnceCache cache) {
        this.cache = cache;
    }

    @ReadOperation
    public Map<String, Object> beans() {
        return OperationResponseBody.of(EndpointReports.all(cache));
    }

    @ReadOperation
    public Map<String, Object> bean(@Selector String bean) {
        return OperationResponseBody.of(EndpointReports.bean(cache, bean, true));
    }

    /** Flushes the readers of these comma-separated tables. */
    public Map<String, Object> flushTables(String tables) {
        return changed("flushed", cache.flushTables(split(tables).toList()));
    }

    /** Flushes the methods with these comma-separated tags, or without any, everything. */
    @DeleteOperation
    public Map<String, Object> flush(@Nullable String tags) {
        if (tags == null) {
            return changed("flushed", cache.flush());
        }
        try {
            return changed("flushed", cache.flushTags(split(tags).toList()));
        } catch (IllegalArgumentException unknown) {
            // Its message is left out, since a misspelt tag may still end in a value, which is an argument.
            String hint = tags.contains(",")
                    ? " A comma separates tags, so for a value with a comma put * in the value's place."
                    : "";
            throw new IllegalArgumentException(
                    "No method has one of these tags." + hint + " Known: " + declaredTags(cache.catalog()));
        }
    }

    static Stream<String> split(String tags) {
        return Stream.of(tags.split(",", -1)).map(String::strip).distinct();
    }

    static List<String> declaredTags(MethodCatalog catalog) {
        return catalog.methods()
                .flatMap(method -> method.tags().stream())
                .distinct()
                .sorted()
                .toList();
    }

    @DeleteOperation
    public Map<String, Object> flushBean(@Selector String bean) {
        return changed("flushed", cache.flush(bean));
    }

    @DeleteOperation
    public Map<String, Object> flushMethod(@Selector String bean, @Selector String method) {
        return changed("flushed", cache.flush(bean, method));
    }

    @WriteOperation
    public Map<String, Object> configure(boolean enabled) {
        if (enabled) {
            cache.enable();
        } else {
            cache.disable();
        }
        return changed("enabled", enabled);
    }

    /** Sets a bean's own switch. The answer says whether the bean is memoized now, which takes the global one too. */
    @WriteOperation
    public Map<String, Object> configureBean(@Selector String bean, boolean enabled) {
        if (enabled) {
            cache.enable(bean);
        } else {
            cache.disable(bean);
        }
        return changed("enabled", cache.isEnabled(bean));
    }

    private Map<String, Object> changed(String name, Object value) {
        Map<String, Object> answer = new LinkedHashMap<>(Map.of(name, value));
        Cluster cluster = cache.cluster();
        if (cluster != null) {
            answer.put("cluster", cluster.awaitPublished() ? "published" : "pending");
        }
        return OperationResponseBody.of(answer);
    }
}

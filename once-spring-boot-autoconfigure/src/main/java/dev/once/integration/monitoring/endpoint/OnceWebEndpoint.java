package dev.once.integration.monitoring.endpoint;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.lang.Nullable;

/**
 * Gives the endpoint's errors their HTTP status: 404 for an unknown name, 400 for a bad parameter. Boot mixes path
 * variables with parameters, so those of a change have names that nobody would send.
 */
@EndpointWebExtension(endpoint = OnceEndpoint.class)
@SuppressWarnings("deprecation") // Boot 3.5 takes only Spring's own Nullable to mean that a parameter is optional.
public class OnceWebEndpoint {

    static final String USAGE =
            "Flush with /{bean}, /{bean}/{method}, ?tables= or ?tags= alone, and switch with /{bean}";

    private final OnceEndpoint endpoint;

    public OnceWebEndpoint(OnceEndpoint endpoint) {
        this.endpoint = endpoint;
    }

    @ReadOperation
    public WebEndpointResponse<Map<String, Object>> bean(@Selector String beanName) {
        return answer(() -> endpoint.bean(beanName));
    }

    @DeleteOperation
    public WebEndpointResponse<Map<String, Object>> flush(
            @Nullable String tags, @Nullable String tag, @Nullable String tables) {
        if (tables != null) {
            return tags != null || tag != null || tables.isBlank()
                    ? badRequest(
                            "tables must name a table, and cannot be combined with tags. Leave both out to flush everything")
                    : answer(() -> endpoint.flushTables(tables));
        }
        List<String> given = Stream.of(tags, tag).filter(Objects::nonNull).toList();
        // A script's unset variable must not turn into a flush of everything.
        if (given.stream().anyMatch(String::isBlank)) {
            return badRequest("tags is empty. Name a tag, or leave the parameter out to flush everything");
        }
        return answer(() -> endpoint.flush(given.isEmpty() ? null : String.join(",", given)));
    }

    @DeleteOperation
    public WebEndpointResponse<Map<String, Object>> flushBean(@Selector String beanInPath) {
        return answer(() -> endpoint.flushBean(beanInPath));
    }

    @DeleteOperation
    public WebEndpointResponse<Map<String, Object>> flushMethod(
            @Selector String beanInPath, @Selector String methodInPath) {
        return answer(() -> endpoint.flushMethod(beanInPath, methodInPath));
    }

    @WriteOperation
    public WebEndpointResponse<Map<String, Object>> configure(@Nullable String enabled) {
        return withSwitch(enabled, endpoint::configure);
    }

    @WriteOperation
    public WebEndpointResponse<Map<String, Object>> configureBean(
            @Selector String beanInPath, @Nullable String enabled) {
        return withSwitch(enabled, on -> endpoint.configureBean(beanInPath, on));
    }

    static WebEndpointResponse<Map<String, Object>> badRequest(String message) {
        return error(message, WebEndpointResponse.STATUS_BAD_REQUEST);
    }

    private static WebEndpointResponse<Map<String, Object>> withSwitch(
            @Nullable String enabled, Function<Boolean, Map<String, Object>> operation) {
        if (!"true".equals(enabled) && !"false".equals(enabled)) {
            return badRequest("Send {\"enabled\":true} or {\"enabled\":false} as application/json");
        }
        return answer(() -> operation.apply(Boolean.valueOf(enabled)));
    }

    private static WebEndpointResponse<Map<String, Object>> answer(Supplier<Map<String, Object>> operation) {
        try {
            return new WebEndpointResponse<>(operation.get());
        } catch (IllegalArgumentException unknown) {
            return error(String.valueOf(unknown.getMessage()), WebEndpointResponse.STATUS_NOT_FOUND);
        }
    }

    private static WebEndpointResponse<Map<String, Object>> error(String message, int status) {
        return new WebEndpointResponse<>(OperationResponseBody.of(Map.<String, Object>of("error", message)), status);
    }
}

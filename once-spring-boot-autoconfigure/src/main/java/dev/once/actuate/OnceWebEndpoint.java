package dev.once.actuate;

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

/** Gives the endpoint's errors their HTTP status: 404 for an unknown name, 400 for a bad parameter. */
@EndpointWebExtension(endpoint = OnceEndpoint.class)
@SuppressWarnings("deprecation") // Boot 3.5 takes only Spring's own Nullable to mean that a parameter is optional.
public class OnceWebEndpoint {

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
            @Nullable String tags, @Nullable String tag, @Nullable String bean, @Nullable String method) {
        if (bean != null || method != null) {
            return misplacedName();
        }
        List<String> given = Stream.of(tags, tag).filter(Objects::nonNull).toList();
        // A script's unset variable must not turn into a flush of everything.
        if (given.stream().anyMatch(String::isBlank)) {
            return error(
                    "tags is empty. Name a tag, or leave the parameter out to flush everything",
                    WebEndpointResponse.STATUS_BAD_REQUEST);
        }
        return answer(() -> endpoint.flush(given.isEmpty() ? null : String.join(",", given)));
    }

    @DeleteOperation
    public WebEndpointResponse<Map<String, Object>> flushBean(
            @Selector String beanName,
            @Nullable String bean,
            @Nullable String method,
            @Nullable String tags,
            @Nullable String tag) {
        return isAnyGiven(bean, method, tags, tag) ? misplacedName() : answer(() -> endpoint.flushBean(beanName));
    }

    @DeleteOperation
    public WebEndpointResponse<Map<String, Object>> flushMethod(
            @Selector String beanName,
            @Selector String methodName,
            @Nullable String bean,
            @Nullable String method,
            @Nullable String tags,
            @Nullable String tag) {
        return isAnyGiven(bean, method, tags, tag)
                ? misplacedName()
                : answer(() -> endpoint.flushMethod(beanName, methodName));
    }

    @WriteOperation
    public WebEndpointResponse<Map<String, Object>> configure(
            @Nullable String enabled,
            @Nullable String bean,
            @Nullable String method,
            @Nullable String tags,
            @Nullable String tag) {
        return isAnyGiven(bean, method, tags, tag) ? misplacedName() : withSwitch(enabled, endpoint::configure);
    }

    @WriteOperation
    public WebEndpointResponse<Map<String, Object>> configureBean(
            @Selector String beanName,
            @Nullable String enabled,
            @Nullable String bean,
            @Nullable String method,
            @Nullable String tags,
            @Nullable String tag) {
        return isAnyGiven(bean, method, tags, tag)
                ? misplacedName()
                : withSwitch(enabled, on -> endpoint.configureBean(beanName, on));
    }

    /** Boot ignores a parameter that it does not know, and the request would then reach more than was meant. */
    private static boolean isAnyGiven(
            @Nullable String bean, @Nullable String method, @Nullable String tags, @Nullable String tag) {
        return bean != null || method != null || tags != null || tag != null;
    }

    private static WebEndpointResponse<Map<String, Object>> misplacedName() {
        return error(
                "A name is misplaced. Flush with /{bean}, /{bean}/{method} or ?tags= alone, and switch with /{bean}",
                WebEndpointResponse.STATUS_BAD_REQUEST);
    }

    private static WebEndpointResponse<Map<String, Object>> withSwitch(
            @Nullable String enabled, Function<Boolean, Map<String, Object>> operation) {
        if (!"true".equals(enabled) && !"false".equals(enabled)) {
            return error(
                    "Send {\"enabled\":true} or {\"enabled\":false} as application/json",
                    WebEndpointResponse.STATUS_BAD_REQUEST);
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

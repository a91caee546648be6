package dev.once.integration.web;

import dev.once.OnceScope;
import dev.once.core.result.Finding;
import dev.once.core.result.ResultRule;
import dev.once.core.support.Types;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.InputStreamResource;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ProblemDetail;
import org.springframework.http.ResponseEntity;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.ErrorResponse;

/** A response that says to try again is a failure, and one that is written to a single client is that client's. */
public final class WebResults implements ResultRule {

    /** By name where the class is in a jar of its own, or names a type that is. */
    private static final Set<String> SINGLE_USE = Set.of(
            "org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter",
            "org.springframework.web.context.request.async.DeferredResult");

    private static final List<String> OUTPUTS = List.of(
            "jakarta.servlet.ServletResponse",
            "org.springframework.web.servlet.ModelAndView",
            "org.springframework.http.HttpOutputMessage",
            "org.springframework.http.ReactiveHttpOutputMessage",
            "org.springframework.web.bind.support.SessionStatus");

    /** The responses of other jars and modules, and the getters of their status. */
    private static final Map<String, String> STATUS_GETTERS = Map.of(
            "org.springframework.web.servlet.ModelAndView", "getStatus",
            "org.springframework.web.servlet.function.ServerResponse", "statusCode",
            "org.springframework.web.reactive.function.server.ServerResponse", "statusCode",
            "org.springframework.web.reactive.result.view.Rendering", "status",
            "java.net.http.HttpResponse", "statusCode");

    private final ClassValue<Boolean> singleUse = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return Types.isAny(type, SINGLE_USE) || DataBuffer.class.isAssignableFrom(type);
        }
    };

    private final ClassValue<Boolean> cookies = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return Types.isAny(type, Set.of("org.springframework.http.ResponseCookie", "jakarta.servlet.http.Cookie"));
        }
    };

    private final List<Class<?>> outputs;
    private final Map<Class<?>, String> statusGetters = new HashMap<>();

    public WebResults(@Nullable ClassLoader loader) {
        outputs = OUTPUTS.stream()
                .filter(name -> ClassUtils.isPresent(name, loader))
                .<Class<?>>map(name -> ClassUtils.resolveClassName(name, loader))
                .toList();
        STATUS_GETTERS.forEach((name, getter) -> {
            if (ClassUtils.isPresent(name, loader)) {
                statusGetters.put(ClassUtils.resolveClassName(name, loader), getter);
            }
        });
    }

    @Override
    public boolean isFailure(Object result) {
        int status = statusOf(result);
        return status >= HttpStatus.INTERNAL_SERVER_ERROR.value()
                || status == HttpStatus.REQUEST_TIMEOUT.value()
                || status == HttpStatus.TOO_MANY_REQUESTS.value();
    }

    private int statusOf(Object result) {
        if (result instanceof Optional<?> optional) {
            return optional.map(this::statusOf).orElse(0);
        }
        if (result instanceof ResponseEntity<?> response) {
            return response.getStatusCode().value();
        }
        if (result instanceof ErrorResponse response) {
            return response.getStatusCode().value();
        }
        if (result instanceof ProblemDetail problem) {
            return problem.getStatus();
        }
        for (Map.Entry<Class<?>, String> each : statusGetters.entrySet()) {
            if (each.getKey().isInstance(result)) {
                return statusOf(result, ClassUtils.getMethod(each.getKey(), each.getValue()));
            }
        }
        return 0;
    }

    private static int statusOf(Object response, Method getter) {
        try {
            Object status = ReflectionUtils.invokeMethod(getter, response);
            return status instanceof HttpStatusCode code ? code.value() : status instanceof Integer number ? number : 0;
        } catch (RuntimeException notKnownYet) {
            // An async response has no status before it completes.
            return 0;
        }
    }

    @Override
    public @Nullable Finding inspect(Object part, int depth, OnceScope scope) {
        boolean usedUp = depth <= Finding.SINGLE_USE_DEPTH
                && (part instanceof InputStreamResource || singleUse.get(part.getClass()));
        if (usedUp) {
            return Finding.singleUse(part);
        }
        return scope != OnceScope.REQUEST && setsCookie(part)
                ? new Finding(
                        Finding.Kind.UNSHAREABLE,
                        "cookie",
                        "returned a cookie, which is one visitor's, so it is not memoized. Memoize a method that returns "
                                + "the body, and set the cookie outside it")
                : null;
    }

    /** A functional response keeps its cookies apart from its headers. */
    private boolean setsCookie(Object part) {
        return part instanceof HttpHeaders headers
                ? headers.getFirst(HttpHeaders.SET_COOKIE) != null
                : cookies.get(part.getClass());
    }

    @Override
    public List<Class<?>> outputTypes() {
        return outputs;
    }
}

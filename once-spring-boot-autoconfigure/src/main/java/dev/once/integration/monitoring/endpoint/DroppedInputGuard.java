package dev.once.integration.monitoring.endpoint;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.web.PathMappedEndpoints;
import org.springframework.core.io.buffer.DataBufferLimitException;
import org.springframework.core.io.buffer.DataBufferUtils;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.PathContainer;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * Refuses a flush or switch with input that no operation would see, since without it the request reaches more than was
 * meant. Boot drops path parameters and the body of a {@code DELETE}, and Tomcat 10 a query parameter that it cannot
 * parse, so this takes a filter. The body is read, because clients also send an empty one in chunks.
 */
public final class DroppedInputGuard {

    private static final int LONGEST_EMPTY_BODY = 64;
    private static final Pattern PATH_PARAMETER = Pattern.compile(";(?!jsessionid=)");
    private static final Pattern NAMELESS_OR_BADLY_ESCAPED = Pattern.compile("(^|&)=|%(?!\\p{XDigit}{2})");
    private static final String HAS_BODY = "A flush takes no body";
    private static final String MALFORMED_URL =
            "The URL has a ; in its path, a parameter with no name, or a % that is not written %25";

    private DroppedInputGuard() {}

    private static byte[] refusal(String reason) {
        return ("{\"error\":\"" + reason + ", so nothing was changed. " + OnceWebEndpoint.USAGE + "\"}")
                .getBytes(StandardCharsets.UTF_8);
    }

    private static boolean isChange(String method) {
        return method.equals("DELETE") || method.equals("POST");
    }

    private static boolean isMalformed(String rawPath, @Nullable String rawQuery) {
        return PATH_PARAMETER.matcher(rawPath).find()
                || (rawQuery != null
                        && NAMELESS_OR_BADLY_ESCAPED.matcher(rawQuery).find());
    }

    private static boolean isEndpoint(String path, PathMappedEndpoints endpoints) {
        String root = endpoints.getPath(OnceEndpoint.ID);
        return root != null && (path + "/").startsWith(root + "/");
    }

    private static boolean isEmpty(String body) {
        return body.length() <= LONGEST_EMPTY_BODY && body.matches("\\s*(\\{\\s*}\\s*)?");
    }

    public record Servlet(Supplier<PathMappedEndpoints> endpoints) implements Filter {

        @Override
        public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
                throws IOException, ServletException {
            String reason = request instanceof HttpServletRequest http ? reasonToRefuse(http) : null;
            if (reason == null) {
                chain.doFilter(request, response);
            } else {
                ((HttpServletResponse) response).setStatus(HttpStatus.BAD_REQUEST.value());
                response.setContentType(MediaType.APPLICATION_JSON_VALUE);
                response.getOutputStream().write(refusal(reason));
            }
        }

        private @Nullable String reasonToRefuse(HttpServletRequest http) throws IOException {
            if (!isChange(http.getMethod())
                    || !isEndpoint(
                            Objects.requireNonNullElse(http.getPathInfo(), http.getServletPath()), endpoints.get())) {
                return null;
            }
            if (isMalformed(http.getRequestURI(), http.getQueryString())) {
                return MALFORMED_URL;
            }
            if (!http.getMethod().equals("DELETE")) {
                return null;
            }
            String body =
                    new String(http.getInputStream().readNBytes(LONGEST_EMPTY_BODY + 1), StandardCharsets.ISO_8859_1);
            // Spring has made parameters of a form by now, and to Boot a field with no value is not there.
            boolean hasBody = !isEmpty(body)
                    || http.getParameterMap().values().stream()
                            .flatMap(Arrays::stream)
                            .anyMatch(Objects::isNull);
            return hasBody ? HAS_BODY : null;
        }
    }

    public record Reactive(Supplier<PathMappedEndpoints> endpoints) implements WebFilter {

        @Override
        public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
            ServerHttpRequest request = exchange.getRequest();
            if (!isChange(request.getMethod().name()) || !isEndpoint(decodedPath(request), endpoints.get())) {
                return chain.filter(exchange);
            }
            if (isMalformed(request.getPath().value(), request.getURI().getRawQuery())) {
                return refuse(exchange.getResponse(), MALFORMED_URL);
            }
            if (!request.getMethod().matches("DELETE")) {
                return chain.filter(exchange);
            }
            return DataBufferUtils.join(request.getBody(), LONGEST_EMPTY_BODY)
                    .map(buffer -> {
                        String body = buffer.toString(StandardCharsets.ISO_8859_1);
                        DataBufferUtils.release(buffer);
                        return isEmpty(body);
                    })
                    .onErrorReturn(DataBufferLimitException.class, false)
                    .defaultIfEmpty(true)
                    .flatMap(empty -> empty ? chain.filter(exchange) : refuse(exchange.getResponse(), HAS_BODY));
        }

        private static String decodedPath(ServerHttpRequest request) {
            return request.getPath().pathWithinApplication().elements().stream()
                    .map(element -> element instanceof PathContainer.PathSegment segment
                            ? segment.valueToMatch()
                            : element.value())
                    .collect(Collectors.joining());
        }

        private static Mono<Void> refuse(ServerHttpResponse response, String reason) {
            response.setStatusCode(HttpStatus.BAD_REQUEST);
            response.getHeaders().setContentType(MediaType.APPLICATION_JSON);
            return response.writeWith(Mono.just(response.bufferFactory().wrap(refusal(reason))));
        }
    }
}

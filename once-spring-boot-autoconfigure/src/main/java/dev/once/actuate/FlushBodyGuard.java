package dev.once.actuate;

import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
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
 * Refuses a flush whose body says anything. Boot drops the body of a {@code DELETE} before an operation can see it, so
 * this takes a filter. The body is read, because clients also send an empty one in chunks.
 */
public final class FlushBodyGuard {

    private static final int LONGEST_EMPTY_BODY = 64;
    private static final String REFUSAL =
            "{\"error\":\"A flush takes no body, so nothing was changed. " + OnceWebEndpoint.USAGE + "\"}";

    private FlushBodyGuard() {}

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
            if (request instanceof HttpServletRequest http
                    && http.getMethod().equals("DELETE")
                    && isEndpoint(
                            Objects.requireNonNullElse(http.getPathInfo(), http.getServletPath()), endpoints.get())
                    && !isEmpty(new String(
                            http.getInputStream().readNBytes(LONGEST_EMPTY_BODY + 1), StandardCharsets.ISO_8859_1))) {
                ((HttpServletResponse) response).setStatus(HttpStatus.BAD_REQUEST.value());
                response.setContentType(MediaType.APPLICATION_JSON_VALUE);
                response.getOutputStream().write(REFUSAL.getBytes(StandardCharsets.UTF_8));
            } else {
                chain.doFilter(request, response);
            }
        }
    }

    public record Reactive(Supplier<PathMappedEndpoints> endpoints) implements WebFilter {

        @Override
        public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
            ServerHttpRequest request = exchange.getRequest();
            if (!request.getMethod().matches("DELETE") || !isEndpoint(decodedPath(request), endpoints.get())) {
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
                    .flatMap(empty -> empty ? chain.filter(exchange) : refuse(exchange.getResponse()));
        }

        private static String decodedPath(ServerHttpRequest request) {
            return request.getPath().pathWithinApplication().elements().stream()
                    .map(element -> element instanceof PathContainer.PathSegment segment
                            ? segment.valueToMatch()
                            : element.value())
                    .collect(Collectors.joining());
        }

        private static Mono<Void> refuse(ServerHttpResponse response) {
            response.setStatusCode(HttpStatus.BAD_REQUEST);
            response.getHeaders().setContentType(MediaType.APPLICATION_JSON);
            return response.writeWith(
                    Mono.just(response.bufferFactory().wrap(REFUSAL.getBytes(StandardCharsets.UTF_8))));
        }
    }
}

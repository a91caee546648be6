package example.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Boot;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.security.Principal;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

@ExtendWith(OutputCaptureExtension.class)
class OperatorRequestsTest {

    private static final String EXPOSED = "management.endpoints.web.exposure.include=once";
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @RestController
    static class Shop {

        @Once(tags = "prices")
        public String quote(String sku) {
            return sku;
        }

        @DeleteMapping("/actuator/once-more")
        public String delete(@RequestBody String body) {
            return body;
        }
    }

    /** Signs every request in, on either stack. */
    static class SignIn implements Filter, WebFilter {

        private final TestingAuthenticationToken ann = new TestingAuthenticationToken("ann\nsmith", "");

        @Override
        public void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
                throws IOException, ServletException {
            chain.doFilter(
                    new HttpServletRequestWrapper((HttpServletRequest) request) {
                        @Override
                        public Principal getUserPrincipal() {
                            return ann;
                        }
                    },
                    response);
        }

        @Override
        public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
            return chain.filter(exchange).contextWrite(ReactiveSecurityContextHolder.withAuthentication(ann));
        }
    }

    /** Sends "METHOD path body". The body goes in chunks, so no header tells whether it is empty. */
    private static String send(Boot app, String root, String request) {
        String[] parts = (request + " ").split(" ", 3);
        String port = app.context().getEnvironment().getProperty("local.management.port");
        HttpResponse<String> response = HTTP.sendAsync(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + root + parts[1]))
                                .header("Content-Type", "application/json")
                                .method(
                                        parts[0],
                                        HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(
                                                parts[2].strip().getBytes(StandardCharsets.UTF_8))))
                                .build(),
                        HttpResponse.BodyHandlers.ofString())
                .join();
        return response.statusCode() + " " + response.body();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SERVLET  | /actuator/once    | server.port=0
            REACTIVE | /actuator/once    | server.port=0
            SERVLET  | /a/b/memo         | server.servlet.context-path=/a spring.mvc.servlet.path=/b management.endpoints.web.base-path=/ management.endpoints.web.path-mapping.once=memo
            REACTIVE | /a/actuator/once  | spring.webflux.base-path=/a
            SERVLET  | /m/actuator/once  | management.server.port=0 management.server.address=127.0.0.1 management.server.base-path=/m
            REACTIVE | /m/actuator/once  | management.server.port=0 management.server.address=127.0.0.1 management.server.base-path=/m
            """)
    void unknownParameterOrFieldChangesNothing(WebApplicationType type, String root, String settings) {
        try (Boot app = new Boot(type, List.of(Shop.class), (EXPOSED + " " + settings).split(" "))) {
            OnceCache cache = app.context().getBean(OnceCache.class);
            cache.flush();
            app.context().getBean(Shop.class).quote("A-100");

            for (String request : List.of(
                    "DELETE ?key=A-100",
                    "DELETE ?A-100",
                    "DELETE ?name=shop",
                    "DELETE ?=A-100",
                    "DELETE ?tags=prices&=A-100",
                    "DELETE ;tags=A-100",
                    "DELETE /shop;key=A-100",
                    "POST ?=shop {\"enabled\":false}",
                    "POST ;bean=shop {\"enabled\":false}",
                    "DELETE ?Tags=prices",
                    "DELETE ?tags=prices&key=A-100",
                    "DELETE /shop?beanName=shop",
                    "DELETE /shop/quote?key=A-100",
                    "DELETE  {\"tags\":\"prices\"}",
                    "DELETE  {\"tags\":[\"" + "A-100".repeat(100) + "\"]}",
                    "DELETE /shop/quote {\"key\":\"A-100\"}",
                    "DELETE /%73hop A-100",
                    "POST ?name=shop {\"enabled\":false}",
                    "POST  {\"enabled\":false,\"name\":\"shop\"}",
                    "POST /shop {\"enabled\":false,\"methodName\":null}")) {
                assertThat(send(app, root, request))
                        .as(request)
                        .startsWith("400 {\"error\":")
                        .contains("nothing was changed")
                        .doesNotContain("A-100");
            }

            assertThat(cache.count()).isEqualTo(1);
            assertThat(cache.isEnabled("shop")).isTrue();
            assertThat(send(app, root, "DELETE ?tags=prices")).isEqualTo("200 {\"flushed\":1}");
        }
    }

    /** Over a socket, since Java's client refuses such a URL. */
    @ParameterizedTest
    @CsvSource({"?tags=sale:50%, '', %25", "'', tags, no body"})
    void malformedQueryOrFormChangesNothing(String query, String form, String advice) throws IOException {
        try (Boot app = new Boot(WebApplicationType.SERVLET, List.of(Shop.class), EXPOSED);
                Socket socket = new Socket(
                        InetAddress.getLoopbackAddress(),
                        app.context().getEnvironment().getRequiredProperty("local.management.port", Integer.class))) {
            app.context().getBean(Shop.class).quote("A-100");

            String request = String.join(
                    "\r\n",
                    "DELETE /actuator/once" + query + " HTTP/1.0",
                    "Content-Type: application/x-www-form-urlencoded",
                    "Content-Length: " + form.length(),
                    "",
                    form);
            socket.getOutputStream().write(request.getBytes(StandardCharsets.UTF_8));

            assertThat(new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                    .startsWith("HTTP/1.1 400")
                    .contains(advice, "nothing was changed")
                    .doesNotContain("sale:50");
            assertThat(app.context().getBean(OnceCache.class).count()).isEqualTo(1);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SERVLET", "REACTIVE"})
    void readsEmptyBodiesAndOtherPathsPass(WebApplicationType type) {
        try (Boot app = new Boot(type, List.of(Shop.class), EXPOSED)) {
            assertThat(Stream.of(
                                    "GET ?_=1",
                                    "GET /shop?key=1",
                                    "GET /shop;v=1",
                                    "DELETE /shop",
                                    "DELETE /shop;jsessionid=1",
                                    "DELETE ?tags=%70rices",
                                    "DELETE /shop { }")
                            .map(request -> send(app, "/actuator/once", request)))
                    .allMatch(answer -> answer.startsWith("200"));
            assertThat(send(app, "/actuator/once", "DELETE -more kept")).isEqualTo("200 kept");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SERVLET", "REACTIVE"})
    void eachChangeLogsWhatAndByWhom(WebApplicationType type, CapturedOutput output) {
        try (Boot app = new Boot(type, List.of(Shop.class, SignIn.class), EXPOSED, "logging.level.dev.once=info")) {
            Stream.of(
                            "GET /shop",
                            "DELETE /nobody",
                            "DELETE ?key=1",
                            "DELETE ",
                            "DELETE ?tags=prices&tags=prices",
                            "DELETE /shop/quote",
                            "POST /shop {\"enabled\":false}",
                            "POST  {\"enabled\":true}")
                    .forEach(request -> send(app, "/actuator/once", request));

            assertThat(output.getAll().lines().filter(line -> line.contains(" by user ")))
                    .allMatch(line -> line.contains("INFO") && line.endsWith(" by user \"ann?smith\""))
                    .map(line -> line.replaceAll(".*((Results|Caching) of .*) by user.*", "$1"))
                    .containsExactly(
                            "Results of all beans flushed",
                            "Results of tags [prices] flushed",
                            "Results of shop.quote flushed",
                            "Caching of shop disabled",
                            "Caching of all beans enabled");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SERVLET", "REACTIVE"})
    void unknownTagIsNotRepeated(WebApplicationType type, CapturedOutput output) {
        try (Boot app = new Boot(type, List.of(Shop.class), EXPOSED)) {
            assertThat(send(app, "/actuator/once", "DELETE ?tags=prodcut:s3cret"))
                    .startsWith("404")
                    .contains("Known: [prices]")
                    .doesNotContain("s3cret");
            assertThat(send(app, "/actuator/once", "DELETE ?tags=prices%2Cs3cret"))
                    .startsWith("404")
                    .contains("A comma separates tags")
                    .doesNotContain("s3cret");
            assertThat(output.getAll()).doesNotContain("s3cret");
        }
    }
}

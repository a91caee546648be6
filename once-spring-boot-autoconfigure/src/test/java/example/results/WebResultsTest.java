package example.results;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import example.support.Boot;
import example.support.OnceTicker;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.io.InputStreamResource;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Controller;
import org.springframework.ui.Model;
import org.springframework.validation.BindingResult;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.reactive.result.view.Rendering;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.View;
import org.springframework.web.servlet.function.ServerResponse;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/** Memoized handlers behind Tomcat. */
@ExtendWith(OutputCaptureExtension.class)
class WebResultsTest {

    private static Boot boot;

    record Form(int age) {}

    @Controller
    static class Pages {
        private static final View VIEW =
                (model, request, response) -> response.getWriter().print(model.get("text"));

        @Once(key = "#name")
        @GetMapping("/status")
        public ResponseEntity<String> status(String name, int status, String text) {
            return ResponseEntity.status(status).body(text);
        }

        @Once(key = "1", ttl = "1m", staleOnError = "1h")
        @GetMapping("/stale")
        public ResponseEntity<String> stale(int status, String text) {
            return ResponseEntity.status(status).body(text);
        }

        @Once(key = "1")
        @GetMapping("/later")
        public CompletableFuture<ResponseEntity<String>> later(int status) {
            return CompletableFuture.completedFuture(
                    ResponseEntity.status(status).body("later"));
        }

        @Once
        @GetMapping("/file")
        public ResponseEntity<Resource> file() {
            return ResponseEntity.ok(new InputStreamResource(text()));
        }

        @Once
        @GetMapping("/streamed")
        public ResponseEntity<StreamingResponseBody> streamed() {
            InputStream text = text();
            return ResponseEntity.ok(text::transferTo);
        }

        @Once
        @GetMapping("/model")
        public View model(Model model) {
            model.addAttribute("text", "text");
            return VIEW;
        }

        @Once(key = "1")
        @GetMapping("/map")
        public View map(Map<String, Object> model) {
            model.put("text", "text");
            return VIEW;
        }

        @Once(key = "#form")
        @GetMapping("/form")
        public ResponseEntity<String> form(Form form, BindingResult errors) {
            return ResponseEntity.ok("text");
        }

        @Once(key = "1")
        @GetMapping("/out")
        public void out(OutputStream out) throws IOException {
            text().transferTo(out);
        }

        @Once(key = "1")
        @GetMapping("/response")
        public void response(HttpServletResponse response) throws IOException {
            response.getWriter().print("text");
        }

        @Once(key = "#name")
        public Object any(String name, Object response) {
            return response;
        }

        @Once(key = "1")
        public void append(StringBuilder out) {
            out.append("text");
        }

        private static InputStream text() {
            return new ByteArrayInputStream("text".getBytes(StandardCharsets.UTF_8));
        }
    }

    @BeforeAll
    static void start() {
        boot = new Boot(WebApplicationType.SERVLET, List.of(Pages.class, OnceTicker.class));
    }

    @AfterAll
    static void stop() {
        boot.close();
    }

    private static int status(String path) {
        return boot.send("GET", path, null).statusCode();
    }

    @ParameterizedTest
    @CsvSource({"500, 200", "503, 200", "429, 200", "408, 200", "404, 404"})
    void responseThatSaysToTryAgainIsNotStored(int first, int second) {
        assertThat(status("/status?text=a&name=" + first + "&status=" + first)).isEqualTo(first);
        assertThat(status("/status?text=a&name=" + first + "&status=200")).isEqualTo(second);
    }

    @Test
    void serverErrorOfAFutureIsNotStored() {
        assertThat(List.of(status("/later?status=503"), status("/later?status=200"), status("/later?status=503")))
                .containsExactly(503, 200, 200);
    }

    static Stream<Function<HttpStatus, Object>> otherResponses() {
        return Stream.of(
                status -> Optional.of(ResponseEntity.status(status).build()),
                status -> new ModelAndView("page", status),
                status -> ServerResponse.status(status).build(),
                status -> org.springframework.web.reactive.function.server.ServerResponse.status(status)
                        .build()
                        .block(),
                status -> Rendering.view("page").status(status).build(),
                status -> boot.send("GET", "/status?text=a&name=" + status.name() + "&status=" + status.value(), null));
    }

    @ParameterizedTest
    @MethodSource("otherResponses")
    void serverErrorOfAnyKindOfResponseIsNotStored(Function<HttpStatus, Object> response) {
        Pages pages = boot.context().getBean(Pages.class);
        String name = UUID.randomUUID().toString();
        Object good = response.apply(HttpStatus.OK);
        pages.any(name, response.apply(HttpStatus.SERVICE_UNAVAILABLE));

        assertThat(pages.any(name, good)).isSameAs(good);
        assertThat(pages.any(name, "another")).isSameAs(good);
    }

    @Test
    void eachStringBuilderIsWrittenTo() {
        List<StringBuilder> builders = List.of(new StringBuilder(), new StringBuilder());
        builders.forEach(boot.context().getBean(Pages.class)::append);

        assertThat(builders).map(String::valueOf).containsOnly("text");
    }

    @Test
    void lastValueStandsInForAServerError(CapturedOutput output) {
        boot.get("/stale?status=200&text=good");
        boot.context().getBean(OnceTicker.class).advance("2m");

        assertThat(boot.get("/stale?status=503&text=down")).isEqualTo("good");
        assertThat(output.getAll()).containsOnlyOnce("pages.stale failed with an error response");
    }

    @ParameterizedTest
    @ValueSource(strings = {"file", "streamed"})
    void bodyThatCanBeReadOnceIsNotMemoized(String page, CapturedOutput output) {
        assertThat(List.of(boot.get("/" + page), boot.get("/" + page))).containsOnly("text");
        assertThat(output.getAll())
                .containsOnlyOnce("pages." + page + " returned a")
                .contains("can be read only once");
    }

    @ParameterizedTest
    @ValueSource(strings = {"model", "map", "form", "out", "response"})
    void argumentThatIsWrittenToMakesABypass(String page, CapturedOutput output) {
        assertThat(List.of(boot.get("/" + page + "?age=1"), boot.get("/" + page + "?age=1")))
                .containsOnly("text");
        assertThat(Apps.counts(boot.context(), "pages", page)).containsExactly(0L, 0L, 0L, 2L);
        assertThat(output.getAll()).containsOnlyOnce("pages." + page + " is not memoized when an argument is a");
    }

    @Test
    void plainMapIsNoModel() {
        Apps.with(Pages.class).run(context -> {
            context.getBean(Pages.class).map(new HashMap<>());
            context.getBean(Pages.class).map(new HashMap<>());
            assertThat(Apps.counts(context, "pages", "map")).containsExactly(1L, 1L, 0L, 0L);
        });
    }
}

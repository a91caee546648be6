package example.endpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.jayway.jsonpath.JsonPath;
import dev.once.Once;
import dev.once.OnceCache;
import dev.once.function.Memo;
import example.support.Boot;
import java.lang.management.ManagementFactory;
import java.net.http.HttpResponse;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class EndpointTest {

    private static final String EXPOSED = "management.endpoints.web.exposure.include=once,metrics";

    static class QuoteService {

        @Once(tags = "prices", ttl = "10m")
        public String quote(String sku) {
            return sku + UUID.randomUUID();
        }

        @Once(tags = "stock")
        public String stock() {
            return UUID.randomUUID().toString();
        }
    }

    private static String answer(Boot app, String method, String path, String json) {
        HttpResponse<String> response = app.send(method, "/actuator/once" + path, json);
        return response.statusCode() + " " + response.body();
    }

    private static void fill(Boot app) {
        QuoteService quotes = app.context().getBean(QuoteService.class);
        Stream.of("s3cret", "s3cret", "B").forEach(quotes::quote);
        quotes.stock();
    }

    @ParameterizedTest
    @EnumSource(names = {"SERVLET", "REACTIVE"})
    void showsFlushesAndSwitches(WebApplicationType type) {
        try (Boot app = new Boot(type, List.of(QuoteService.class), EXPOSED, "spring.main.lazy-initialization=true")) {
            assertThat(app.get("/actuator/once")).contains("\"quoteService\"");
            fill(app);
            String all = app.get("/actuator/once");
            assertThat(all).startsWith("{\"enabled\":true,\"beans\":{").doesNotContain("s3cret", "\"cluster\":");
            assertThat(JsonPath.<Map<String, Object>>read(all, "$.beans.quoteService.methods.quote"))
                    .containsAllEntriesOf(Map.of("scope", "INSTANCE", "size", 2, "hits", 1, "misses", 2));
            assertThat(app.get("/actuator/once/quoteService"))
                    .contains("\"ttl\":\"PT10M\"", "\"maxSize\":10000", "\"slowest\":[]");
            assertThat(app.get("/actuator/metrics/once.gets?tag=bean:quoteService&tag=result:miss"))
                    .contains("\"value\":3.0");

            Map.of(
                            "",
                            3,
                            "?tags=prices",
                            2,
                            "?tag=stock",
                            1,
                            "?tags=prices,stock",
                            3,
                            "?tags=prices&tags=stock",
                            3,
                            "/quoteService",
                            3,
                            "/quoteService/stock",
                            1)
                    .forEach((path, count) -> {
                        Memo.cache().flush();
                        fill(app);
                        assertThat(answer(app, "DELETE", path, null))
                                .as(path)
                                .isEqualTo("200 {\"flushed\":" + count + "}");
                    });

            OnceCache cache = app.context().getBean(OnceCache.class);
            assertThat(answer(app, "POST", "/quoteService", "{\"enabled\":false}"))
                    .isEqualTo("200 {\"enabled\":false}");
            assertThat(List.of(cache.isEnabled(), cache.isEnabled("quoteService")))
                    .containsExactly(true, false);
            assertThat(answer(app, "POST", "/quoteService", "{\"enabled\":true}"))
                    .isEqualTo("200 {\"enabled\":true}");
            assertThat(answer(app, "POST", "", "{\"enabled\":false}")).isEqualTo("200 {\"enabled\":false}");
            assertThat(cache.isEnabled()).isFalse();
        }
    }

    @Test
    void badRequestsChangeNothing() {
        try (Boot app = new Boot(WebApplicationType.SERVLET, List.of(QuoteService.class), EXPOSED)) {
            OnceCache cache = app.context().getBean(OnceCache.class);
            cache.flush();
            fill(app);

            assertThat(answer(app, "GET", "/nobody", null)).startsWith("404").contains("quoteService");
            assertThat(answer(app, "POST", "/nobody", "{\"enabled\":false}")).startsWith("404");
            for (String path : List.of(
                    "/nobody", "/quoteService/nothing", "?tags=nothing", "?tags=prices,nothing", "?tags=prices,")) {
                assertThat(answer(app, "DELETE", path, null)).as(path).startsWith("404");
            }
            for (String path : List.of(
                    "?tags=",
                    "?bean=quoteService",
                    "/quoteService?method=quote",
                    "/quoteService?bean=x",
                    "/quoteService?tags=prices",
                    "/quoteService/quote?tag=prices")) {
                assertThat(answer(app, "DELETE", path, null)).as(path).startsWith("400");
            }
            for (String json : Arrays.asList(
                    null,
                    "{}",
                    "{\"enabled\":null}",
                    "{\"enabled\":\"maybe\"}",
                    "{\"enabled\":0}",
                    "{\"enabled\":[]}",
                    "{\"enabled\":false,\"bean\":\"quoteService\"}",
                    "{\"enabled\":false,\"method\":\"quote\"}",
                    "{\"enabled\":false,\"tags\":\"prices\"}",
                    "{")) {
                assertThat(answer(app, "POST", "", json)).as(json).startsWith("400");
                assertThat(answer(app, "POST", "/quoteService", json)).as(json).startsWith("400");
            }
            assertThat(cache.count()).isEqualTo(3);
            assertThat(cache.isEnabled("quoteService")).isTrue();
        }
    }

    @Test
    void obeysExposureAndAccess() {
        try (Boot app = new Boot(WebApplicationType.SERVLET, List.of(QuoteService.class))) {
            assertThat(answer(app, "GET", "", null)).startsWith("404");
        }
        try (Boot app = new Boot(
                WebApplicationType.SERVLET,
                List.of(QuoteService.class),
                EXPOSED,
                "management.endpoint.once.access=read-only",
                "once.enabled=false")) {
            assertThat(answer(app, "GET", "", null)).startsWith("200 {\"enabled\":false");
            assertThat(answer(app, "DELETE", "", null)).startsWith("405");
        }
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void worksOverJmx(CapturedOutput output) throws Exception {
        try (Boot app = new Boot(
                WebApplicationType.NONE,
                List.of(QuoteService.class),
                "spring.jmx.enabled=true",
                "logging.level.dev.once=info",
                "management.endpoints.jmx.exposure.include=once")) {
            fill(app);
            MBeanServer server = ManagementFactory.getPlatformMBeanServer();
            ObjectName name = new ObjectName("org.springframework.boot:type=Endpoint,name=Once");

            assertThat(server.invoke(name, "bean", new Object[] {"quoteService"}, null)
                            .toString())
                    .contains("hits=1");
            assertThat(server.invoke(name, "flush", new Object[] {"prices"}, null))
                    .isEqualTo(Map.of("flushed", 2L));
            assertThat(server.invoke(name, "configureBean", new Object[] {"quoteService", false}, null))
                    .isEqualTo(Map.of("enabled", false));
            assertThatThrownBy(() -> server.invoke(name, "flushBean", new Object[] {"nobody"}, null))
                    .hasMessageContaining("quoteService");
            assertThat(output.getAll())
                    .contains(
                            "Results of tags [prices] flushed by a JMX client",
                            "Caching of quoteService disabled by a JMX client")
                    .doesNotContain("Results of nobody");
        }
    }
}

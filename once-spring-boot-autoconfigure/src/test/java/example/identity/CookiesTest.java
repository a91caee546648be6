package example.identity;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Apps;
import jakarta.servlet.http.Cookie;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.http.HttpEntity;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseCookie;
import org.springframework.http.ResponseEntity;
import org.springframework.web.reactive.result.view.Rendering;
import org.springframework.web.servlet.function.ServerResponse;

/** A response that sets a cookie is one visitor's, in any of its forms. */
class CookiesTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Pages.class);
    private final Pages pages = context.getBean(Pages.class);

    @AfterEach
    void close() {
        context.close();
    }

    static Stream<Object> responses() {
        HttpHeaders headers = new HttpHeaders();
        headers.add("set-cookie", "visitor=1");
        return Stream.of(
                headers,
                new HttpEntity<>("text", headers),
                Optional.of(ResponseEntity.ok().headers(headers).body("text")),
                Rendering.view("page").headers(headers).build(),
                ServerResponse.ok().cookie(new Cookie("visitor", "1")).body("text"),
                org.springframework.web.reactive.function.server.ServerResponse.ok()
                        .cookie(ResponseCookie.from("visitor", "1").build())
                        .bodyValue("text")
                        .block());
    }

    @ParameterizedTest
    @MethodSource("responses")
    void responseWithACookieIsNotCached(Object response) {
        assertThat(List.<Object>of(pages.any(() -> response), pages.any(() -> "next")))
                .containsExactly(response, "next");
    }

    @Test
    void responseWithOtherHeadersIsCached() {
        Object response = ResponseEntity.ok().header("ETag", "1").body("text");
        pages.any(() -> response);

        assertThat(pages.<Object>any(() -> "next")).isSameAs(response);
    }
}

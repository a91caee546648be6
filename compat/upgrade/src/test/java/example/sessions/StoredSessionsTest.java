package example.sessions;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Jvm;
import example.support.Release;
import java.io.BufferedReader;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ConfigurableApplicationContext;

/** One browser keeps its cookie while the server is stopped and started on today's jar. */
class StoredSessionsTest {

    private static final List<String> CARTS = List.of("plain", "filtered", "authorized", "injected");

    private final HttpClient browser =
            HttpClient.newBuilder().cookieHandler(new CookieManager()).build();
    private final List<String> stored = new ArrayList<>();
    private int port;

    @TempDir
    Path folder;

    /** This release could store no bean with {@code @PostFilter}. */
    @Test
    void sessionOfD7a2a80WorksOnTodaysJar() throws Exception {
        assertThat(storeCartsOn(Release.D7A2A80.classPath())).containsExactly("plain", "authorized", "injected");

        assertCartsWorkAfterTwoRestarts();
    }

    /** This release could store no bean with {@code @PostFilter} or {@code @AuthorizeReturnObject}. */
    @Test
    void sessionOfBf9c1a9WorksOnTodaysJar() throws Exception {
        assertThat(storeCartsOn(Release.BF9C1A9.classPath())).containsExactly("plain", "injected");

        assertCartsWorkAfterTwoRestarts();
    }

    @Test
    void sessionOfTodaysJarWorksOnIt() throws Exception {
        assertThat(storeCartsOn(Jvm.classPath())).isEqualTo(CARTS);

        assertCartsWorkAfterTwoRestarts();
    }

    /** Fills every cart, and names those that this jar can store. */
    private List<String> storeCartsOn(List<String> classPath) throws Exception {
        Process server = Jvm.start(classPath, List.of(SessionApplication.class.getName()), folder.toString());
        try {
            BufferedReader output = server.inputReader(StandardCharsets.UTF_8);
            port = output.lines()
                    .peek(System.out::println)
                    .filter(line -> line.startsWith(SessionApplication.PORT))
                    .map(line -> Integer.parseInt(line.substring(SessionApplication.PORT.length())))
                    .findFirst()
                    .orElseThrow();
            for (String cart : CARTS) {
                send(cart, "add", "ann");
                send(cart, "add", "bob");
                assertThat(send(cart, "read", "ann")).endsWith("after run 1");
                if (send(cart, "keepIfStorable", "ann").equals("kept")) {
                    stored.add(cart);
                }
            }
            return stored;
        } finally {
            System.out.println(Jvm.finish(server));
        }
    }

    /** The second start reads what today's jar has stored again. */
    private void assertCartsWorkAfterTwoRestarts() throws Exception {
        try (ConfigurableApplicationContext context = SessionApplication.start(folder.toString())) {
            port = SessionApplication.port(context);
            assertCartsWork(2, "[ann for ann, bob for bob]");
            send("injected", "add", "cat");
        }
        try (ConfigurableApplicationContext context = SessionApplication.start(folder.toString())) {
            port = SessionApplication.port(context);
            assertCartsWork(3, "[ann for ann, bob for bob, cat for cat]");
            send("injected", "add", "dan");
            send("injected", "flush", "dan");
            assertThat(send("injected", "read", "dan")).endsWith("dan for dan] after run 4");
        }
    }

    /** A session keeps a bean's fields and none of its results, so each body runs once more. */
    private void assertCartsWork(int run, String injectedItems) throws Exception {
        String after = " after run " + run;
        for (int call = 0; call < 2; call++) {
            assertThat(send("plain", "read", "ann")).isEqualTo("[ann, bob]" + after);
            assertThat(send("injected", "read", "ann")).isEqualTo(injectedItems + after);
            if (stored.contains("filtered")) {
                assertThat(send("filtered", "read", "ann")).isEqualTo("[ann]" + after);
                assertThat(send("filtered", "read", "bob")).isEqualTo("[bob]" + after);
            }
            if (stored.contains("authorized")) {
                assertThat(send("authorized", "read", "ann")).isEqualTo("[ann, bob]" + after);
                send("authorized", "editResult", "ann");
            }
        }
    }

    private String send(String cart, String action, String user) throws Exception {
        URI address = URI.create("http://127.0.0.1:%d/%s/%s?user=%s".formatted(port, cart, action, user));
        HttpResponse<String> response = browser.send(
                HttpRequest.newBuilder(address)
                        .POST(HttpRequest.BodyPublishers.noBody())
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        assertThat(response.statusCode()).as(address + ": " + response.body()).isEqualTo(200);
        return response.body();
    }
}

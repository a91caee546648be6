package example.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.context.ConfigurableApplicationContext;

/** A whole Boot application on a loopback port, without the database, Redis and web security unless it asks. */
public final class Boot implements AutoCloseable {

    private final ConfigurableApplicationContext context;
    private final HttpClient client =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @EnableAutoConfiguration
    static class Everything {}

    public Boot(WebApplicationType type, List<Class<?>> beans, String... properties) {
        String excluded = ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                .filter(name -> name.matches("org\\.springframework\\.boot\\.(security|jdbc|jpa|hibernate|data)\\..*")
                        || (type == WebApplicationType.REACTIVE && name.contains(".tomcat.")))
                .collect(Collectors.joining(","));
        context = new SpringApplicationBuilder(Everything.class)
                .web(type)
                .initializers(each -> Apps.register(each, beans.toArray(Class<?>[]::new)))
                .properties(
                        "server.address=127.0.0.1",
                        "server.port=0",
                        "spring.main.banner-mode=off",
                        "server.shutdown=immediate")
                .properties("spring.autoconfigure.exclude=" + excluded)
                .properties(properties)
                .run();
    }

    public ConfigurableApplicationContext context() {
        return context;
    }

    public String get(String path, String... headers) {
        HttpResponse<String> response = send("GET", path, null, headers);
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return response.body();
    }

    public HttpResponse<String> send(String method, String path, String json, String... headers) {
        String port = context.getEnvironment().getProperty("local.server.port");
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
                .header("Content-Type", "application/json")
                .method(
                        method,
                        json == null ? HttpRequest.BodyPublishers.noBody() : HttpRequest.BodyPublishers.ofString(json));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    @Override
    public void close() {
        context.close();
    }
}

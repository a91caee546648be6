package dev.once.benchmarks.http;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** The sample's jar in a JVM of its own, on loopback. Its output goes to {@code benchmarks/target/sample.log}. */
public final class SampleProcess implements AutoCloseable {

    /** What remembers the sample's quotes. */
    public enum Cached {
        BY_ONCE,
        NOT,
        BY_CACHEABLE
    }

    private static final Path LOG = Path.of("benchmarks/target/sample.log");
    private static final Duration LONGEST_START = Duration.ofMinutes(3);

    private final int port = freePort();
    private final Process process;

    public SampleProcess(Cached cached) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xms1g",
                "-Xmx1g",
                "-XX:+UseG1GC",
                "-Dloader.path=benchmarks/target/classes",
                "-cp",
                "sample-app/target/sample-app.jar",
                "org.springframework.boot.loader.launch.PropertiesLauncher",
                "--server.port=" + port,
                "--server.tomcat.max-keep-alive-requests=-1",
                // The sample lowers this to show slow runs, which the peer would not log.
                "--once.slow.threshold=1h"));
        if (cached == Cached.NOT) {
            command.add("--once.enabled=false");
            command.add("--once.database.enabled=false");
        } else if (cached == Cached.BY_CACHEABLE) {
            command.add("--spring.autoconfigure.exclude=dev.once.autoconfigure.OnceAutoConfiguration");
            command.add("--spring.main.sources=" + CacheablePeer.class.getName());
        }
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(LOG.toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        awaitStart();
        // Each run gives its quote a new id.
        if (quote("A-100").equals(quote("A-100")) == (cached == Cached.NOT)) {
            throw new IllegalStateException("The sample's quotes are not cached as asked: " + cached);
        }
        setPrice("A-100", 4711);
        if (!quote("A-100").contains("\"listPrice\":4711")) {
            throw new IllegalStateException("A price update left the old quote: " + cached);
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return free.getLocalPort();
        }
    }

    private void awaitStart() throws IOException, InterruptedException {
        long began = System.nanoTime();
        while (!Files.readString(LOG).contains("Started SampleApplication")) {
            if (process.waitFor(100, TimeUnit.MILLISECONDS) || System.nanoTime() - began > LONGEST_START.toNanos()) {
                throw new IllegalStateException("The sample did not start. See " + LOG);
            }
        }
    }

    String quote(String sku) throws IOException {
        return answer(open("/quotes/" + sku));
    }

    void setPrice(String sku, int price) throws IOException {
        HttpURLConnection request = open("/prices/" + sku);
        request.setRequestMethod("PUT");
        request.setRequestProperty("Content-Type", "application/json");
        request.setDoOutput(true);
        try (OutputStream body = request.getOutputStream()) {
            body.write(("{\"listPrice\":" + price + "}").getBytes(StandardCharsets.UTF_8));
        }
        answer(request);
    }

    /** This client keeps its connections and needs no threads, so it leaves the most of the machine to the server. */
    private HttpURLConnection open(String path) throws IOException {
        HttpURLConnection request = (HttpURLConnection)
                URI.create("http://127.0.0.1:" + port + path).toURL().openConnection(Proxy.NO_PROXY);
        request.setRequestProperty("Accept", "application/json");
        return request;
    }

    /** Throws for a status of 400 or more. */
    private static String answer(HttpURLConnection request) throws IOException {
        try (InputStream body = request.getInputStream()) {
            return new String(body.readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}

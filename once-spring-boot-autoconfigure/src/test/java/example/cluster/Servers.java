package example.cluster;

import static example.cluster.Fleet.eventually;

import example.cluster.Fleet.Node;
import example.support.Body;
import example.support.Ports;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.util.FileSystemUtils;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** The installed {@code redis-server}, as often as one test needs it, on loopback, and nodes that use it. */
final class Servers implements BeforeEachCallback, AfterEachCallback {

    private final List<Server> servers = new ArrayList<>();
    private final List<Node> nodes = new ArrayList<>();
    private Path program;
    private Path folder;

    record Server(int port, Process process) {

        /** Runs one command, and gives the reply as text. */
        String run(String line) {
            String[] words = line.split(" ");
            try (Jedis jedis = new Jedis("127.0.0.1", port, 30_000)) {
                return text(jedis.sendCommand(
                        () -> words[0].getBytes(StandardCharsets.UTF_8), Arrays.copyOfRange(words, 1, words.length)));
            }
        }

        /** Repeats a command until it succeeds with a reply that holds this. */
        void await(String line, String expected) {
            eventually(() -> {
                try {
                    return run(line).contains(expected);
                } catch (JedisException notYet) {
                    return false;
                }
            });
        }

        void kill() throws InterruptedException {
            process.destroyForcibly().waitFor();
        }

        private static String text(Object reply) {
            if (reply instanceof List<?> parts) {
                return parts.stream().map(Server::text).collect(Collectors.joining(" "));
            }
            return reply instanceof byte[] bytes ? new String(bytes, StandardCharsets.UTF_8) : String.valueOf(reply);
        }
    }

    Server redis(String... settings) throws IOException {
        return start(List.of(), Stream.concat(Stream.of("save \"\""), Stream.of(settings)));
    }

    Server sentinel(String... settings) throws IOException {
        return start(List.of("--sentinel"), Stream.of(settings));
    }

    private Server start(List<String> options, Stream<String> settings) throws IOException {
        int port = Ports.free();
        Path home = Files.createTempDirectory(folder, "server");
        Path file = Files.write(
                home.resolve("redis.conf"),
                Stream.concat(Stream.of("bind 127.0.0.1", "port " + port), settings)
                        .toList());
        List<String> command = new ArrayList<>(List.of(program.toString(), file.toString()));
        command.addAll(options);
        Server server = new Server(
                port,
                new ProcessBuilder(command)
                        .directory(home.toFile())
                        .redirectErrorStream(true)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start());
        servers.add(server);
        server.await("PING", "PONG");
        return server;
    }

    Node node(RedisConnectionFactory factory, String... settings) {
        Node node = new Node(Fleet.start(factory, List.of(Quotes.class), settings), null);
        nodes.add(node);
        return node;
    }

    /** Without the program the test is skipped, or fails under {@code tools.required}. */
    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        Fleet.body = new Body();
        program = Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .map(each -> new File(each, "redis-server").toPath().toAbsolutePath())
                .filter(Files::isExecutable)
                .findFirst()
                .orElseGet(() -> Boolean.getBoolean("tools.required")
                        ? Assertions.fail("redis-server is not on the PATH, and tools.required is set")
                        : Assumptions.abort("redis-server is not on the PATH. Install it to run this test"));
        folder = Files.createTempDirectory("once-redis");
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        try {
            nodes.forEach(node -> node.context().close());
        } finally {
            for (Server server : servers) {
                server.kill();
            }
            FileSystemUtils.deleteRecursively(folder);
        }
    }
}

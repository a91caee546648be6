package example.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.redis.core.StringRedisTemplate;
import redis.embedded.RedisServer;

/** A node on the last release's jar, in a JVM of its own, beside nodes on today's. */
class RollingUpgradeTest {

    private static final List<String> FLUSHES =
            List.of("write A", "flush", "flushBean", "flushMethods", "flushTag", "forget");

    private final List<ConfigurableApplicationContext> contexts = new ArrayList<>();
    private RedisServer redis;
    private Process process;
    private UnaryOperator<String> old;

    @BeforeEach
    void startRedisAndTheOldNode() throws IOException {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        redis = RedisServer.newRedisServer()
                .bind("127.0.0.1")
                .port(port)
                .setting("save \"\"")
                .build();
        redis.start();
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                releasedClassPath(),
                UpgradeApplication.class.getName()));
        command.addAll(List.of(settings("old")));
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
        BufferedReader output = process.inputReader(StandardCharsets.UTF_8);
        PrintStream input = new PrintStream(process.getOutputStream(), true, StandardCharsets.UTF_8);
        old = line -> {
            input.println(line);
            return answer(output);
        };
        assertThat(old.apply("state")).isEqualTo("on");
    }

    private static String releasedClassPath() {
        String released = System.getProperty("released.jar");
        assertThat(released).as("-Dreleased.jar, which compat/run sets").isNotBlank();
        List<String> today = List.of(System.getProperty("java.class.path").split(File.pathSeparator));
        List<String> entries = today.stream()
                .map(entry -> entry.contains("once-spring-boot-autoconfigure") ? released : entry)
                .toList();
        assertThat(entries).contains(released);
        return String.join(File.pathSeparator, entries);
    }

    private static String answer(BufferedReader output) {
        try {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                if (line.startsWith(UpgradeApplication.ANSWER)) {
                    return line.substring(UpgradeApplication.ANSWER.length());
                }
                System.out.println(line);
            }
            throw new IllegalStateException("The old node has stopped");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String[] settings(String node) {
        return new String[] {
            "--node=" + node,
            "--once.cluster.enabled=true",
            "--once.cluster.namespace=shop",
            "--once.cluster.timeout=20s",
            "--spring.data.redis.host=127.0.0.1",
            "--spring.data.redis.port=" + redis.ports().get(0)
        };
    }

    private UnaryOperator<String> startNew(String node) {
        ConfigurableApplicationContext context = SpringApplication.run(UpgradeApplication.class, settings(node));
        contexts.add(context);
        return command -> UpgradeApplication.run(context, command);
    }

    @AfterEach
    void stop() throws Exception {
        contexts.forEach(ConfigurableApplicationContext::close);
        if (process != null) {
            process.destroyForcibly().waitFor();
        }
        redis.stop();
    }

    private static void eventually(Callable<Boolean> condition) {
        await().atMost(Duration.ofSeconds(60)).until(condition);
    }

    private List<String> values() {
        StringRedisTemplate template = contexts.get(0).getBean(StringRedisTemplate.class);
        return template.keys("*:value").stream()
                .map(template.opsForValue()::get)
                .toList();
    }

    /** Passes a switch between two nodes, so that each has read all earlier changes of the first. */
    private static void settle(UnaryOperator<String> from, UnaryOperator<String> to) {
        from.apply("disable");
        eventually(() -> to.apply("state").equals("off"));
        from.apply("enable");
        eventually(() -> to.apply("state").equals("on"));
    }

    @Test
    void newNodeReadsTheValuesAndSwitchesThatTheOldOneStored() {
        old.apply("flushTag");
        assertThat(old.apply("shared A")).isEqualTo("old1");
        old.apply("disable");

        UnaryOperator<String> today = startNew("new");
        eventually(() -> today.apply("state").equals("off") && values().size() == 1);
        assertThat(values().get(0)).startsWith("{\"once\":1,");
        today.apply("enable");

        assertThat(today.apply("shared A")).isEqualTo("old1");
        eventually(() -> old.apply("state").equals("on"));
    }

    @Test
    void everyFlushAndSwitchPassesInBothDirections() {
        UnaryOperator<String> today = startNew("new");

        for (String flush : FLUSHES) {
            passes(flush, old, today);
            passes(flush, today, old);
        }
    }

    private static void passes(String flush, UnaryOperator<String> from, UnaryOperator<String> to) {
        List<String> before = List.of(to.apply("shared A"), to.apply("local A"), from.apply("shared A"));

        from.apply(flush);

        eventually(() -> !before.contains(to.apply("local A")) && !before.contains(to.apply("shared A")));
        assertThat(from.apply("shared A")).as(flush).isNotIn(before);
        settle(from, to);
    }

    @Test
    void keyFlushStaysExactBetweenNewNodesUnlessAnOldOneFlushedToo() {
        UnaryOperator<String> writer = startNew("writer");
        UnaryOperator<String> reader = startNew("reader");
        String spared = reader.apply("local B");
        String flushed = reader.apply("local A");
        String whole = old.apply("local B");

        writer.apply("write A");
        eventually(() -> !reader.apply("local A").equals(flushed)
                && !old.apply("local B").equals(whole));
        assertThat(reader.apply("local B")).isEqualTo(spared);

        old.apply("write B");
        writer.apply("write A");
        eventually(() -> !reader.apply("local B").equals(spared));
    }
}

package example.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import example.support.Jvm;
import example.support.Release;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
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

/** A node on a release's jar, in a JVM of its own, beside nodes on today's. */
abstract class RollingUpgradeTest {

    private static final List<String> FLUSHES =
            List.of("write A", "flush", "flushBean", "flushMethods", "flushTag", "forget");

    private final List<ConfigurableApplicationContext> contexts = new ArrayList<>();
    private RedisServer redis;
    private Process process;
    private final Release release;
    private final int format;
    UnaryOperator<String> old;

    RollingUpgradeTest(Release release, int format) {
        this.release = release;
        this.format = format;
    }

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
        process = Jvm.start(release.classPath(), List.of(UpgradeApplication.class.getName()), settings("old"));
        BufferedReader output = process.inputReader(StandardCharsets.UTF_8);
        PrintStream input = new PrintStream(process.getOutputStream(), true, StandardCharsets.UTF_8);
        old = line -> {
            input.println(line);
            return answer(output);
        };
        assertThat(old.apply("state")).isEqualTo("on");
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
            "--spring.main.web-application-type=none",
            "--once.cluster.enabled=true",
            "--once.cluster.namespace=shop",
            "--once.cluster.timeout=20s",
            "--spring.data.redis.host=127.0.0.1",
            "--spring.data.redis.port=" + redis.ports().get(0)
        };
    }

    UnaryOperator<String> startNew(String node) {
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

    static void eventually(Callable<Boolean> condition) {
        await().atMost(Duration.ofSeconds(60)).until(condition);
    }

    private List<String> values() {
        StringRedisTemplate template = contexts.get(0).getBean(StringRedisTemplate.class);
        return template.keys("*:value").stream()
                .map(template.opsForValue()::get)
                .toList();
    }

    /** Passes a switch between two nodes, so that each has read all earlier changes of the first. */
    static void settle(UnaryOperator<String> from, UnaryOperator<String> to) {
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
        assertThat(values().get(0)).startsWith("{\"once\":" + format + ",");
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
}

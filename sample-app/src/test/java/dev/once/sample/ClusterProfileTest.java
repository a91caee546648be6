package dev.once.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.once.sample.support.Answer;
import dev.once.sample.support.Child;
import dev.once.sample.support.Sample;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import redis.embedded.RedisServer;

class ClusterProfileTest {

    @Test
    void flushAndSwitchOnOneNodeReachTheOther() throws IOException {
        int port = Child.freePort();
        RedisServer redis = RedisServer.newRedisServer()
                .bind("127.0.0.1")
                .port(port)
                .setting("save \"\"")
                .build();
        redis.start();
        try (Sample one = node(port);
                Sample other = node(port)) {
            eventually(() -> inSync(one) && inSync(other));
            String before = other.quoteId("A-100");
            assertThat(other.quoteId("A-100")).isEqualTo(before);

            Answer flush = one.delete("/actuator/once/quoteService").ok();

            assertThat(flush.field("cluster")).isEqualTo("published");
            eventually(() -> !other.quoteId("A-100").equals(before));

            other.switchBean("quoteService", false);
            eventually(() -> one.meter("once_enabled", "quoteService") == 0);
        } finally {
            redis.stop();
        }
    }

    @Test
    void withoutTheProfileNothingConnectsToRedisAndHealthIsUp() throws IOException {
        try (ServerSocketChannel redis = ServerSocketChannel.open().bind(new InetSocketAddress("127.0.0.1", 0))) {
            redis.configureBlocking(false);
            try (Sample sample = Sample.start(
                    "--spring.data.redis.host=127.0.0.1",
                    "--spring.data.redis.port=" + redis.socket().getLocalPort())) {
                sample.quoteId("A-100");
                assertThat(sample.delete("/actuator/once").body()).isEqualTo("{\"flushed\":1}");
                assertThat(sample.get("/actuator/health").field("status")).isEqualTo("UP");
            }
            assertThat(redis.accept()).as("a connection to Redis").isNull();
        }
    }

    /** The long timeout keeps a busy machine from passing for an outage. */
    private static Sample node(int redisPort) {
        return Sample.start(
                "--spring.profiles.active=cluster",
                "--spring.data.redis.port=" + redisPort,
                "--once.cluster.timeout=20s");
    }

    private static boolean inSync(Sample node) {
        return node.get("/actuator/once").json().requiredAt("/cluster/inSync").asBoolean();
    }

    private static void eventually(Callable<Boolean> condition) {
        await().atMost(Duration.ofMinutes(1)).until(condition);
    }
}

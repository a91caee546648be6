package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.integration.redis.RedisCluster;
import example.cluster.Fleet.Node;
import example.cluster.Servers.Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.jedis.JedisClientConfiguration;
import org.springframework.data.redis.connection.jedis.JedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.util.StringUtils;

/** Lettuce and Jedis, under the manual's ACL and under ones that lack something. */
@ExtendWith(OutputCaptureExtension.class)
@Tag("redis")
class ClientsTest {

    @RegisterExtension
    final Servers servers = new Servers();

    private Server redis;

    enum Client {
        LETTUCE,
        JEDIS
    }

    @BeforeEach
    void startRedisWithTheManualsAcl() throws IOException {
        redis = servers.redis();
        Matcher acl =
                Pattern.compile("ACL SETUSER once [^`]*").matcher(Files.readString(Path.of("../docs/cluster.md")));
        assertThat(acl.find()).isTrue();
        redis.run(acl.group().strip().replaceAll("\\s+", " "));
    }

    private Node node(Client client, String... settings) {
        RedisStandaloneConfiguration address = new RedisStandaloneConfiguration("127.0.0.1", redis.port());
        address.setUsername("once");
        address.setPassword("secret");
        return servers.node(
                client == Client.JEDIS
                        ? new JedisConnectionFactory(
                                address,
                                JedisClientConfiguration.builder()
                                        .readTimeout(Duration.ofSeconds(30))
                                        .usePooling()
                                        .build())
                        : new LettuceConnectionFactory(address, Fleet.lettuce()),
                settings);
    }

    private static void flushSpreads(Node from, Node to) {
        int before = to.quotes().local("A");
        assertThat(from.endpoint().flushBean("quotes")).containsEntry("cluster", "published");
        eventually(() -> to.quotes().local("A") != before);
    }

    @Test
    void jedisAndLettuceWorkTogetherUnderTheManualsAcl(CapturedOutput output) {
        Node jedis = node(Client.JEDIS, "once.defaults.shared-across=tenant");
        Node lettuce = node(Client.LETTUCE, "once.defaults.shared-across=tenant");

        assertThat(jedis.quotes().shared("A")).isEqualTo(lettuce.quotes().shared("A"));
        assertThat(lettuce.quotes().shared("B")).isEqualTo(jedis.quotes().shared("B"));
        jedis.quotes().shared("skip");
        lettuce.quotes().shared("skip");
        flushSpreads(jedis, lettuce);
        flushSpreads(lettuce, jedis);
        int price = lettuce.quotes().price("A");
        // More entries than one page, so that reading them takes every command.
        for (int batch = 0; batch < 2; batch++) {
            IntStream.range(0, 3_000).forEach(i -> jedis.quotes().reprice("sku" + i));
            jedis.awaitSync();
        }
        jedis.quotes().reprice("A");
        eventually(() -> lettuce.quotes().price("A") != price);
        assertThat(node(Client.JEDIS, "once.defaults.shared-across=tenant")
                        .status()
                        .inSync())
                .isTrue();
        jedis.cache().disable();
        eventually(() -> !lettuce.cache().isEnabled());

        assertThat(redis.run("ACL LOG")).isEmpty();
        assertThat(output.getAll()).doesNotContain("WARN dev.once", "ERROR");
    }

    @ParameterizedTest
    @EnumSource
    void subscriptionComesBackAfterItsConnectionIsLost(Client client) {
        Node listener = node(client);
        redis.await("CLIENT KILL TYPE pubsub", "1");
        redis.await("PUBSUB CHANNELS", ":changes");

        flushSpreads(node(client), listener);
    }

    @ParameterizedTest
    @EnumSource
    void nodeThatStopsLeavesNoConnection(Client client) {
        Node node = node(client);
        redis.await("PUBSUB CHANNELS", ":changes");
        node.context().close();

        eventually(() -> !redis.run("CLIENT LIST").contains("user=once"));
    }

    @Test
    void subscriptionLeavesNoUnreadReplyInJedisPool() {
        Node node = node(Client.JEDIS);
        redis.await("PUBSUB CHANNELS", ":changes");
        node.context().getBean(RedisCluster.class).stop();

        RedisConnectionFactory factory = node.context().getBean(RedisConnectionFactory.class);
        List<RedisConnection> pooled =
                Stream.generate(factory::getConnection).limit(4).toList();
        assertThat(pooled).extracting(RedisConnection::ping).containsOnly("PONG");
        pooled.forEach(RedisConnection::close);
    }

    @ParameterizedTest
    @EnumSource
    void aclWithoutTimeLeavesNoLeaseAndIsNamed(Client client, CapturedOutput output) {
        redis.run("ACL SETUSER once -@all +@read +@write +@scripting +@pubsub +@connection");

        assertThat(node(client).quotes().shared("A").run()).isOne();

        assertThat(redis.run("KEYS *:lease")).isEmpty();
        assertThat(output.getAll()).contains("the ACL of the Redis user refuses TIME");
    }

    @ParameterizedTest
    @EnumSource
    void aclWithoutChannelsSyncsByInterval(Client client, CapturedOutput output) {
        redis.run("ACL SETUSER once resetchannels");

        syncsByInterval(() -> node(client, "once.cluster.sync-interval=100ms"), output);
    }

    @Test
    void staticMasterAndReplicaSyncByInterval(CapturedOutput output) throws IOException {
        RedisStaticMasterReplicaConfiguration address =
                new RedisStaticMasterReplicaConfiguration("127.0.0.1", redis.port());
        address.addNode(
                "127.0.0.1",
                servers.redis("replicaof 127.0.0.1 " + redis.port()).port());

        syncsByInterval(
                () -> servers.node(
                        new LettuceConnectionFactory(address, Fleet.lettuce()), "once.cluster.sync-interval=100ms"),
                output);
    }

    private static void syncsByInterval(Supplier<Node> nodes, CapturedOutput output) {
        Node first = nodes.get();
        Node second = nodes.get();
        flushSpreads(first, second);
        flushSpreads(second, first);

        eventually(() -> StringUtils.countOccurrencesOf(output.getAll(), "Once has no pub/sub") == 2);
        assertThat(first.status().failures() + second.status().failures()).isZero();
        assertThat(output.getAll()).doesNotContain("ERROR");
    }
}

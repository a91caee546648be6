package example.cluster;

import static org.awaitility.Awaitility.await;

import dev.once.OnceCache;
import dev.once.core.control.Cluster;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.flush.ClusterCommand;
import dev.once.integration.monitoring.endpoint.OnceEndpoint;
import example.support.Apps;
import example.support.Body;
import example.support.Ports;
import example.support.Tenant;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.Delay;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.RedisCallback;
import org.springframework.data.redis.core.StringRedisTemplate;
import redis.embedded.RedisServer;

/** A real Redis on loopback for one test, and nodes that each reach it through a relay of their own. */
final class Fleet implements BeforeEachCallback, AfterEachCallback {

    /** Reconnects at a steady pace, so that a test need not sit out the client's back-off. */
    private static final ClientResources CLIENT = ClientResources.builder()
            .reconnectDelay(Delay.constant(Duration.ofMillis(50)))
            .build();

    /** The body of every node's methods, so its count is the whole cluster's. */
    static volatile Body body;

    static final String WRITERS = "once:v1:shop:{once:v1:shop:control}:writers";

    static final String RECORD = "once:v1:shop:{once:v1:shop:control}:record";

    private final List<Node> nodes = new ArrayList<>();
    private RedisServer server;
    private LettuceConnectionFactory direct;
    private int port;

    /** The relay is {@code null} for a node of {@link Servers}. */
    record Node(ConfigurableApplicationContext context, Relay relay) {

        Quotes quotes() {
            return context.getBean(Quotes.class);
        }

        <T> T bean(Class<T> type) {
            return context.getBean(type);
        }

        OnceCache cache() {
            return context.getBean(OnceCache.class);
        }

        OnceEndpoint endpoint() {
            return new OnceEndpoint(context.getBean(DefaultOnceCache.class));
        }

        Cluster.Status status() {
            return context.getBean(Cluster.class).status();
        }

        /** Waits for a sync that began after this call, with nothing left to send. */
        void awaitSync() {
            Cluster cluster = context.getBean(Cluster.class);
            cluster.announce(ClusterCommand.of(ClusterCommand.Kind.TAG, "probe " + context.getId()));
            eventually(() -> status().inSync() && status().pendingChanges() == 0);
        }
    }

    static class Connection {

        @Bean
        RedisConnectionFactory redisConnectionFactory(Environment environment) {
            return environment.getRequiredProperty("redis.factory", RedisConnectionFactory.class);
        }
    }

    static LettuceConnectionFactory connect(int port) {
        return new LettuceConnectionFactory(new RedisStandaloneConfiguration("127.0.0.1", port), lettuce());
    }

    /** Its own time-out is longer than any test, so that only Once's can end a wait. */
    static LettuceClientConfiguration lettuce() {
        return LettuceClientConfiguration.builder()
                .clientResources(CLIENT)
                .commandTimeout(Duration.ofMinutes(10))
                .shutdownQuietPeriod(Duration.ZERO)
                .build();
    }

    static void eventually(Callable<Boolean> condition) {
        await().pollInSameThread()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(5))
                .atMost(Duration.ofSeconds(60))
                .until(condition);
    }

    static ConfigurableApplicationContext start(int port, List<Class<?>> beans, String... settings) {
        return start(connect(port), beans, settings);
    }

    /** The interval is an hour unless a test shortens it, so what arrives was prompted. */
    static ConfigurableApplicationContext start(
            RedisConnectionFactory factory, List<Class<?>> beans, String... settings) {
        Map<String, Object> properties = new HashMap<>(Map.of(
                "redis.factory",
                factory,
                "spring.application.name",
                "shop",
                "once.cluster.enabled",
                true,
                "once.cluster.sync-interval",
                "1h",
                "once.cluster.timeout",
                "20s"));
        Stream.of(settings).map(each -> each.split("=", 2)).forEach(pair -> properties.put(pair[0], pair[1]));
        return Apps.start(
                properties,
                Stream.concat(Stream.of(Connection.class, Tenant.class), beans.stream())
                        .toArray(Class<?>[]::new));
    }

    Node node(String... settings) throws IOException {
        return node(List.of(Quotes.class), settings);
    }

    Node node(List<Class<?>> beans, String... settings) throws IOException {
        Relay relay = new Relay(port);
        Node node = new Node(start(relay.port(), beans, settings), relay);
        nodes.add(node);
        return node;
    }

    int port() {
        return port;
    }

    StringRedisTemplate redis() {
        return new StringRedisTemplate(direct);
    }

    Set<String> keys(String suffix) {
        return redis().keys("*" + suffix);
    }

    List<String> record() {
        return redis().opsForList().range(RECORD, 0, -1);
    }

    /** The text of every result in Redis. */
    List<String> values() {
        return keys(":value").stream().map(redis().opsForValue()::get).toList();
    }

    /** Waits until a result in Redis holds this text. */
    void awaitValue(String part) {
        eventually(() -> values().stream().anyMatch(value -> value.contains(part)));
    }

    /** Waits until no run has yet to store its result, and each of these nodes has the changes of all. */
    void settle(Node... all) {
        eventually(() -> keys(":lease").isEmpty());
        Stream.of(all).forEach(Node::awaitSync);
        Stream.of(all).forEach(Node::awaitSync);
    }

    /** How many syncs have read the whole control hash. A node that registers no flushes has two as it starts. */
    long fullSyncs() {
        return calls("hsetnx");
    }

    /** How often Redis has run a command, also from within scripts. */
    long calls(String command) {
        Properties stats = redis().execute((RedisCallback<Properties>)
                connection -> connection.serverCommands().info("commandstats"));
        return Long.parseLong(stats.getProperty("cmdstat_" + command, "calls=0").split("[=,]")[1]);
    }

    void startRedis() throws IOException {
        server = RedisServer.newRedisServer()
                .bind("127.0.0.1")
                .port(port)
                .setting("save \"\"")
                .build();
        server.start();
    }

    void stopRedis() throws IOException {
        server.stop();
    }

    @Override
    public void beforeEach(ExtensionContext context) throws IOException {
        body = new Body();
        port = Ports.free();
        startRedis();
        direct = connect(port);
        direct.afterPropertiesSet();
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        try {
            for (Node node : nodes) {
                node.relay().heal();
                node.context().close();
                node.relay().close();
            }
            direct.destroy();
        } finally {
            stopRedis();
        }
    }
}

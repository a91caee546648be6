package dev.once.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.infra.BenchmarkParams;
import redis.embedded.RedisServer;

/** Hits on a node's near copy of a {@code CLUSTER} result, and on a local result that expires. */
public class NearHits {

    @Benchmark
    public String cluster(Node node, HotKeys keys) {
        return node.quotes.timed(keys.sku());
    }

    @Benchmark
    public String instance(Contender.WithOnce once, HotKeys keys) {
        return once.quotes.timed(keys.sku());
    }

    /** A node with a Redis of its own, on loopback. */
    public static class Node extends Contender {

        private final RedisServer redis;

        public Node() {
            this(startRedis());
        }

        private Node(RedisServer redis) {
            super(
                    Stack.CLUSTER.start(
                            ClusterQuotes.class,
                            "once.cluster.enabled=true",
                            "once.cluster.namespace=benchmarks",
                            "spring.data.redis.host=127.0.0.1",
                            "spring.data.redis.port=" + redis.ports().get(0)),
                    "once.gets");
            this.redis = redis;
            // Stored first, so that no iteration waits for Redis.
            HotKeys.each(quotes::timed);
        }

        private static RedisServer startRedis() {
            try {
                int port;
                try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
                    port = free.getLocalPort();
                }
                RedisServer redis = RedisServer.newRedisServer()
                        .bind("127.0.0.1")
                        .port(port)
                        .setting("save \"\"")
                        .build();
                redis.start();
                return redis;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void close(BenchmarkParams trial) throws IOException {
            try {
                super.close(trial);
            } finally {
                redis.stop();
            }
        }
    }
}

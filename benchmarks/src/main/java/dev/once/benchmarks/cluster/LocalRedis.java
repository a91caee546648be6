package dev.once.benchmarks.cluster;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.sync.RedisCommands;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import redis.embedded.RedisServer;

/** A Redis of the benchmark's own on loopback, and its statistics. */
final class LocalRedis implements AutoCloseable {

    final int port;
    final RedisClient client;
    final RedisCommands<String, String> commands;
    private final RedisServer server;

    LocalRedis() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        server = RedisServer.newRedisServer()
                .bind("127.0.0.1")
                .port(port)
                .setting("save \"\"")
                .build();
        server.start();
        client = RedisClient.create(RedisURI.create("127.0.0.1", port));
        commands = client.connect().sync();
    }

    /** A field of {@code INFO}. */
    String info(String name) {
        return commands.info()
                .lines()
                .filter(line -> line.startsWith(name + ":"))
                .findFirst()
                .orElseThrow()
                .substring(name.length() + 1);
    }

    double count(String name) {
        return Double.parseDouble(info(name));
    }

    double cpuSeconds() {
        return count("used_cpu_sys") + count("used_cpu_user");
    }

    @Override
    public void close() throws IOException {
        client.shutdown();
        server.stop();
    }
}

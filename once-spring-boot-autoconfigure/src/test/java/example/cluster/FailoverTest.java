package example.cluster;

import static example.cluster.Fleet.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import example.cluster.Fleet.Node;
import example.cluster.Servers.Server;
import example.support.Ports;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import reactor.core.publisher.Flux;

@Tag("redis")
class FailoverTest {

    private static final int SLOTS = 16_384;

    @RegisterExtension
    final Servers servers = new Servers();

    /** Sentinel promotes the replica at once, and demotes the old master about ten seconds later. */
    @Test
    void flushThatTheOldMasterTookDuringAPlannedFailoverIsSentAgain() throws Exception {
        Server master = servers.redis("repl-diskless-sync-delay 0");
        Server replica = servers.redis("replicaof 127.0.0.1 " + master.port());
        replica.await("INFO replication", "master_link_status:up");
        Server sentinel = servers.sentinel("sentinel monitor main 127.0.0.1 " + master.port() + " 1");
        RedisSentinelConfiguration address =
                new RedisSentinelConfiguration("main", Set.of("127.0.0.1:" + sentinel.port()));
        Node onOld = servers.node(new LettuceConnectionFactory(address, Fleet.lettuce()));
        replica.await("KEYS *", ":control");

        sentinel.await("SENTINEL FAILOVER main", "OK");
        sentinel.await("SENTINEL GET-MASTER-ADDR-BY-NAME main", " " + replica.port());
        Node onNew = servers.node(new LettuceConnectionFactory(address, Fleet.lettuce()));
        // The new master's count overtakes the old one's.
        onNew.endpoint().flushBean("quotes");
        onNew.endpoint().flushBean("quotes");
        int local = onNew.quotes().local("A");
        Quotes.Quote shared = onNew.quotes().shared("A");
        assertThat(onOld.endpoint().flushBean("quotes")).containsEntry("cluster", "published");

        eventually(() -> onNew.quotes().local("A") != local
                && !onNew.quotes().shared("A").equals(shared));
        assertThat(onOld.quotes().shared("A")).isNotEqualTo(shared);
    }

    @Test
    void nodesLeaveAFrozenMasterForThePromotedReplica() throws Exception {
        Server master = servers.redis("repl-diskless-sync-delay 0");
        Server replica = servers.redis("replicaof 127.0.0.1 " + master.port());
        replica.await("INFO replication", "master_link_status:up");
        Server sentinel = servers.sentinel(
                "sentinel monitor main 127.0.0.1 " + master.port() + " 1",
                "sentinel down-after-milliseconds main 3000");
        sentinel.await("SENTINEL REPLICAS main", "master-link-status ok");
        RedisSentinelConfiguration address =
                new RedisSentinelConfiguration("main", Set.of("127.0.0.1:" + sentinel.port()));
        String[] settings = {"once.cluster.timeout=1s", "once.cluster.sync-interval=500ms"};
        Node writer = servers.node(new LettuceConnectionFactory(address, Fleet.lettuce()), settings);
        Node reader = servers.node(new LettuceConnectionFactory(address, Fleet.lettuce()), settings);
        replica.await("KEYS *", ":control");
        master.await("PUBSUB NUMSUB once:v1:shop:changes", ":changes 2");
        int before = reader.quotes().local("A");

        NodeProcess.signal(master.process(), "STOP");
        try {
            writer.quotes().write("A");
            eventually(() -> reader.quotes().local("A") != before);
            replica.await("PUBSUB NUMSUB once:v1:shop:changes", ":changes 2");
            AtomicInteger keys = new AtomicInteger();
            eventually(() -> writer.quotes()
                    .shared(keys.incrementAndGet())
                    .equals(reader.quotes().shared(keys.get())));
        } finally {
            NodeProcess.signal(master.process(), "CONT");
        }
    }

    @Test
    void shortStallUnderSentinelLeavesNoLease() throws Exception {
        Server master = servers.redis();
        Server sentinel = servers.sentinel("sentinel monitor main 127.0.0.1 " + master.port() + " 1");
        RedisSentinelConfiguration address =
                new RedisSentinelConfiguration("main", Set.of("127.0.0.1:" + sentinel.port()));
        Node node = servers.node(
                new LettuceConnectionFactory(address, Fleet.lettuce()),
                "once.cluster.timeout=1s",
                "once.cluster.sync-interval=500ms",
                "once.cluster.lease=1h");
        AtomicInteger keys = new AtomicInteger();
        eventually(() -> node.quotes().shared(keys.incrementAndGet()) != null
                && master.run("KEYS *").contains(":value"));
        node.awaitSync();
        long failures = node.status().failures();

        NodeProcess.signal(master.process(), "STOP");
        try {
            node.quotes().shared("A");
            eventually(() -> node.status().failures() > failures + 2);
        } finally {
            NodeProcess.signal(master.process(), "CONT");
        }

        node.awaitSync();
        eventually(() -> master.run("KEYS *:lease").isEmpty());
    }

    @Test
    void flushSpreadsWhileEveryWorkerWaitsForADeadShard() throws Exception {
        List<Server> shards = threeShards();
        int home = Integer.parseInt(shards.get(0).run("CLUSTER KEYSLOT once:v1:shop:control")) * 3 / SLOTS;
        RedisClusterConfiguration address = new RedisClusterConfiguration(
                List.of("127.0.0.1:" + shards.get(home).port()));
        String[] settings = {"once.cluster.timeout=2s", "once.cluster.sync-interval=500ms"};
        Node busy = servers.node(new LettuceConnectionFactory(address, Fleet.lettuce()), settings);
        Node other = servers.node(new LettuceConnectionFactory(address, Fleet.lettuce()), settings);
        Server doomed = shards.get((home + 1) % 3);
        AtomicInteger keys = new AtomicInteger();
        eventually(() -> busy.quotes().numbered(keys.incrementAndGet()).block() > 0
                && doomed.run("KEYS *").contains(":value"));
        int before = other.quotes().local("A");

        doomed.kill();
        eventually(() -> {
            Flux.range(keys.getAndAdd(200), 200)
                    .flatMap(busy.quotes()::numbered)
                    .blockLast();
            return stuckWorkers() >= 16;
        });
        busy.cache().flush("quotes");

        eventually(() -> other.quotes().local("A") != before);
        int own = busy.quotes().local("A");
        other.cache().flush("quotes");
        eventually(() -> busy.quotes().local("A") != own);
    }

    private static long stuckWorkers() {
        return Thread.getAllStackTraces().values().stream()
                .filter(stack ->
                        Stream.of(stack).anyMatch(frame -> frame.getClassName().endsWith(".RedisWorkers")))
                .count();
    }

    private List<Server> threeShards() throws IOException {
        List<Server> shards = new ArrayList<>();
        for (int i = 0; i < 3; i++) {
            int bus = Ports.free();
            Server shard =
                    servers.redis("cluster-enabled yes", "cluster-port " + bus, "cluster-require-full-coverage no");
            shard.run("CLUSTER ADDSLOTSRANGE " + (i * SLOTS + 2) / 3 + " " + (((i + 1) * SLOTS + 2) / 3 - 1));
            shards.forEach(earlier -> earlier.run("CLUSTER MEET 127.0.0.1 " + shard.port() + " " + bus));
            shards.add(shard);
        }
        for (Server shard : shards) {
            shard.await("CLUSTER INFO", "cluster_slots_ok:" + SLOTS);
            shard.await("CLUSTER INFO", "cluster_state:ok");
        }
        return shards;
    }
}

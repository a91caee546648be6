package dev.once.benchmarks.cluster;

import io.lettuce.core.RedisClient;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.api.async.RedisAsyncCommands;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What Redis sees of a node that can flush: two connections, a subscription, and the library's own sync script, run as often as
 * a real node with the default settings runs it. It holds no results. All its work is on one timer thread.
 */
final class SimulatedNode {

    static final String CONTROL = "once:v1:shop:control";
    static final int METHODS = 100;

    private static final String CHANNEL = "once:v1:shop:changes";
    private static final long PACE = 100;
    private static final long OWN_PACE = 25;
    private static final long INTERVAL = 5_000;
    private static final long LEASE = 30_000;
    private static final String CAN_FLUSH =
            IntStream.range(0, METHODS).mapToObj(SimulatedNode::field).collect(Collectors.joining(" "));

    private final String id = UUID.randomUUID().toString();
    private final String[] keys;
    private final String script;
    private final ScheduledExecutorService timer;
    private final RedisAsyncCommands<String, String> redis;
    private final Map<String, String> outbox = new HashMap<>();
    private final List<String> waiting = new ArrayList<>();
    private List<String> head = List.of("0", "", "0", "0");
    private long receipt;
    private long unannounced;
    private long last;
    private long lastFull;
    private long registered = -INTERVAL;
    private boolean prompted;
    private boolean fullWanted = true;
    private boolean syncing;

    /** How many entries of the record it has read. */
    final AtomicLong entries = new AtomicLong();

    SimulatedNode(RedisClient client, String script, ScheduledExecutorService timer) {
        this.script = script;
        this.timer = timer;
        keys = Stream.concat(
                        Stream.of(CONTROL),
                        Stream.of("record", "log", "head", "receipt:" + id, "writers")
                                .map(name -> "once:v1:shop:{" + CONTROL + "}:" + name))
                .toArray(String[]::new);
        redis = client.connect().async();
        StatefulRedisPubSubConnection<String, String> messages = client.connectPubSub();
        messages.addListener(new RedisPubSubAdapter<>() {
            @Override
            public void message(String channel, String message) {
                timer.execute(() -> heard(message));
            }
        });
        messages.sync().subscribe(CHANNEL);
    }

    static String field(int method) {
        return "method:catalogService:findProduct" + method;
    }

    /** Flushes one key. The label is as long as a real one. */
    void flush(int method, long key) {
        outbox.merge(
                field(method),
                "621775805545c769 0 39e63e7184ecdf42 %016x 39e63e7184ecdf42".formatted(key),
                (one, other) -> one + "\n" + other);
    }

    /** Syncs if a real node would at this time, in milliseconds. */
    void tick(long now) {
        boolean full = fullWanted
                || (!outbox.isEmpty() && now - last >= OWN_PACE)
                || now - lastFull >= (unannounced > 0 ? PACE : INTERVAL);
        if (syncing || !(full || (prompted && now - last >= PACE))) {
            return;
        }
        List<String> arguments = new ArrayList<>(List.of(head.get(0), head.get(1), head.get(2), "5000"));
        boolean writes = full && !outbox.isEmpty();
        if (full) {
            boolean renews = now - registered >= INTERVAL / 3;
            arguments.addAll(List.of(
                    CHANNEL,
                    "log " + id,
                    id,
                    UUID.randomUUID().toString(),
                    Long.toString(receipt),
                    Long.toString(writes ? ++receipt : receipt),
                    "3605000",
                    "50000",
                    renews ? Long.toString(LEASE + INTERVAL) : "",
                    renews ? CAN_FLUSH : ""));
            outbox.forEach((field, labels) ->
                    arguments.addAll(List.of(field, "*", UUID.randomUUID().toString(), labels)));
            outbox.clear();
            registered = renews ? now : registered;
            lastFull = now;
        }
        last = now;
        syncing = true;
        prompted = false;
        redis.<List<String>>evalsha(
                        script,
                        ScriptOutputType.MULTI,
                        full ? keys : Arrays.copyOf(keys, 4),
                        arguments.toArray(String[]::new))
                .thenAcceptAsync(reply -> read(reply, writes), timer);
    }

    /** A message serves if it goes on from where this node is. One that comes during a sync waits for it. */
    private void heard(String message) {
        if (syncing) {
            waiting.add(message);
        } else if (!message.startsWith("log " + id)) {
            String[] parts = message.split("\t", -1);
            if (parts.length == 4 && !head.get(1).isEmpty() && (parts[1] + parts[2]).contains(head.get(1))) {
                long known = Long.parseLong(head.get(2));
                moveTo(parts[1]);
                entries.addAndGet(parts[3].lines()
                        .filter(line -> Long.parseLong(line, 0, line.indexOf(' '), 10) > known)
                        .count());
            } else {
                prompted = true;
            }
        }
    }

    private void moveTo(String place) {
        head = List.of(place.split(" "));
        unannounced = Long.parseLong(head.get(3)) >= unannounced ? 0 : unannounced;
    }

    private void read(List<String> reply, boolean wrote) {
        syncing = false;
        fullWanted = reply.isEmpty();
        if (!fullWanted) {
            boolean fromStart = head.get(2).equals("0");
            unannounced = wrote ? Long.parseLong(reply.get(0).split(" ", 2)[0]) : unannounced;
            moveTo(reply.get(0));
            // A page opens with the last entry that the node had.
            entries.addAndGet(Math.max(0, reply.get(2).lines().count() - (fromStart ? 0 : 1)));
        }
        waiting.forEach(this::heard);
        waiting.clear();
    }
}

package dev.once.cluster;

import dev.once.cluster.codec.KeyEncoding;
import dev.once.cluster.codec.ValueCodec;
import dev.once.core.key.Keys;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The results of one method in Redis. Each key digests the generations of every flush that can reach the method, so a
 * flush deletes nothing: it moves all nodes to new keys, and a late holder writes where nobody reads.
 */
final class RedisResultStore implements RemoteStore {

    private final NodeState node;
    private final Supplier<@Nullable RedisWorkers> link;
    private final MethodGroup method;
    private final Policy policy;
    private final String identity;
    private final ValueCodec values;

    RedisResultStore(
            NodeState node,
            Supplier<@Nullable RedisWorkers> link,
            MethodGroup method,
            Policy policy,
            String identity,
            ValueCodec values) {
        this.node = node;
        this.link = link;
        this.method = method;
        this.policy = policy;
        this.identity = identity;
        this.values = values;
    }

    @Override
    public CompletableFuture<Grant> ask(Object key, Purpose purpose) {
        RedisWorkers redis = link.get();
        if (redis == null || !node.health().isInSync() || redis.isOverloaded()) {
            return CompletableFuture.completedFuture(Grant.LOCAL);
        }
        String encoded;
        try {
            encoded = KeyEncoding.encode(Keys.values(key));
        } catch (IllegalArgumentException e) {
            method.warnings()
                    .once(
                            "cluster key",
                            "keeps a call on its node, because its key holds " + e.getMessage()
                                    + ". Use scalars, enums, UUID, java.time, Date, URI, PageRequest, Sort, records, and arrays, collections and maps of them");
            return CompletableFuture.completedFuture(Grant.LOCAL);
        }
        List<String> fields = ControlFields.reaching(method);
        LeaseRequest attempt = new LeaseRequest(node, redis, method, policy, values, purpose);
        // This node's own flush must reach Redis first, or the old generation's value would come back.
        attempt.begin(node.outbox().confirmed(fields::contains).thenApply(confirmed -> {
            List<String> parts =
                    new ArrayList<>(List.of(method.bean(), identity, String.valueOf(policy.ttl()), encoded));
            parts.addAll(node.state().stamp(fields));
            return node.settings().resultKeys(KeyEncoding.digest(parts));
        }));
        return attempt.answer();
    }
}

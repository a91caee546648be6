package dev.once.cluster;

import dev.once.core.Keys;
import dev.once.core.MemoMethod;
import dev.once.core.Policy;
import dev.once.core.Remote;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The results of one method in Redis. Each key digests the generations of every flush that can reach the method, so a
 * flush deletes nothing: it moves all nodes to new keys, and a late holder writes where nobody reads.
 */
final class SharedResults implements Remote {

    private final Node node;
    private final Supplier<@Nullable Redis> link;
    private final MemoMethod method;
    private final Policy policy;
    private final String identity;
    private final Values values;

    SharedResults(
            Node node,
            Supplier<@Nullable Redis> link,
            MemoMethod method,
            Policy policy,
            String identity,
            Values values) {
        this.node = node;
        this.link = link;
        this.method = method;
        this.policy = policy;
        this.identity = identity;
        this.values = values;
    }

    @Override
    public CompletableFuture<Grant> ask(Object key, Purpose purpose) {
        Redis redis = link.get();
        if (redis == null || !node.health().isInSync()) {
            return CompletableFuture.completedFuture(Grant.LOCAL);
        }
        String encoded;
        try {
            encoded = KeyEncoding.encode(Keys.values(key));
        } catch (IllegalArgumentException e) {
            method.warnOnce(
                    "cluster key",
                    "keeps a call on its node, because its key holds " + e.getMessage()
                            + ". Use scalars, enums, UUID, java.time, records, and arrays, collections and maps of them");
            return CompletableFuture.completedFuture(Grant.LOCAL);
        }
        List<String> fields = Fields.reaching(method);
        Attempt attempt = new Attempt(node, redis, method, policy, values, purpose);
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

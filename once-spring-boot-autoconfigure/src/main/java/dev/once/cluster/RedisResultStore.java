package dev.once.cluster;

import dev.once.cluster.control.SharedLabel;
import dev.once.core.key.Keys;
import dev.once.core.label.Label;
import dev.once.core.spi.RemoteStore;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The results of one overload in Redis. A flush deletes nothing there. Each value carries its labels and a stamp, a node
 * that fetches one sees whether a flush has reached it since, and the next run replaces it.
 */
record RedisResultStore(Supplier<@Nullable RedisLink> connected, SharedMethod shared) implements RemoteStore {

    @Override
    public CompletableFuture<Grant> ask(Object key, Label label, Learned learned, Purpose purpose) {
        RedisLink link = connected.get();
        String encoded =
                link == null || !link.node().health().isInSync() || link.redis().isOverloaded()
                        ? null
                        : shared.encode(Keys.values(key));
        if (link == null || encoded == null) {
            return CompletableFuture.completedFuture(Grant.LOCAL);
        }
        SharedCall call = new SharedCall(link, shared, encoded, new SharedLabel(label, shared.method()), learned);
        return new LeaseRequest(call, purpose).start();
    }
}

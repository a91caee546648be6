package dev.once.integration.redis;

import dev.once.core.label.Label;
import dev.once.core.label.ResultInputs;
import dev.once.core.spi.RemoteStore;
import dev.once.integration.redis.codec.KeyEncoding;
import dev.once.integration.redis.sync.ControlSnapshot;
import dev.once.integration.redis.sync.SharedLabel;
import dev.once.integration.redis.sync.Stamp;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call of a shared method: where its result lies in Redis, and how that is written and judged.
 *
 * @param key the text of its key and declared {@code varyBy} values
 * @param label that of the call itself. Each node works it out, so it is not stored.
 */
record SharedCall(
        SyncLoop sync,
        RedisWorkers redis,
        SharedMethod shared,
        String key,
        SharedLabel label,
        RemoteStore.Learned learned) {

    private static final String NO_VALUES = KeyEncoding.encode(Map.of());

    /** With the count, it names a run in the whole cluster. */
    private static final String RUNS = Long.toHexString(new SecureRandom().nextLong()) + "-";

    private static final AtomicLong COUNT = new AtomicLong();

    /** The names of a value and its lease, which hold the caller's values for what the method was found to vary by. */
    record Address(List<String> keys, Set<String> variesBy) {}

    /** Where the result lies, given what the method has learned by now, or {@code null} if it stays on this node. */
    @Nullable
    Address address() {
        Map<String, Object> values = learned.values();
        String text = values == null ? null : values.isEmpty() ? NO_VALUES : shared.encode(values);
        return values == null || text == null
                ? null
                : new Address(sync.settings().resultKeys(shared.digest(key, text)), Set.copyOf(values.keySet()));
    }

    /** A result of a run that began under a reading, or {@code null} after a warning if it stays on this node. */
    @Nullable
    StoredValue write(@Nullable Object value, ResultInputs inputs, ControlSnapshot began) {
        shared.madeFrom(inputs);
        List<SharedLabel> labels = new ArrayList<>();
        for (Label each : inputs.labels()) {
            SharedLabel named = SharedLabel.of(each, sync.catalog());
            if (named == null) {
                if (each.group() != sync.catalog().anyFlush().group()) {
                    warn("uses " + each.group().name() + ", whose flushes do not reach other nodes. Make that a @Once "
                            + "method of a singleton, or say standalone = true");
                }
                return null;
            }
            labels.add(named);
        }
        try {
            return new StoredValue.Result(
                    began.stamp(withOwn(labels)),
                    shared.build(),
                    labels.stream().map(SharedLabel::text).distinct().sorted().toList(),
                    inputs.reads(),
                    shared.values().write(value));
        } catch (IllegalArgumentException e) {
            warn(String.valueOf(e.getMessage()));
            return null;
        }
    }

    private void warn(String reason) {
        shared.method().warnings().once(reason, "keeps a result on its node, because it " + reason);
    }

    /**
     * The labels of another node's result, or {@code null} if this node lacks one, and so could not flush it.
     *
     * @throws IllegalArgumentException if they cannot be read
     */
    @Nullable
    List<SharedLabel> labelsOf(StoredValue.Result stored) {
        List<SharedLabel> labels = new ArrayList<>();
        for (String text : stored.labels()) {
            SharedLabel each = SharedLabel.parse(text, sync.catalog());
            if (each == null) {
                return null;
            }
            labels.add(each);
        }
        return labels;
    }

    /** Throws {@link IllegalArgumentException} if the result cannot be read. */
    RemoteStore.Found read(StoredValue.Result stored, List<SharedLabel> labels, long age) {
        ResultInputs inputs =
                new ResultInputs(labels.stream().map(SharedLabel::label).toList(), stored.reads(), Set.of());
        return new RemoteStore.Found(shared.values().read(stored.json()), inputs, age);
    }

    /** A reading that holds this node's own flushes of the call. */
    CompletableFuture<ControlSnapshot> reading() {
        return sync.withOwnFlushesOf(List.of(label));
    }

    /** The token of a lease. It holds a stamp, so that nobody waits for a run that a flush has outdated. */
    String newToken(ControlSnapshot known) {
        return RUNS + Long.toHexString(COUNT.incrementAndGet()) + " "
                + known.stamp(List.of(label)).text();
    }

    /** Ends a lease, if the token holds it. */
    void release(Address address, String token) {
        send(RedisScripts.Script.LEASE, address, token, 0);
    }

    /** Sends a command of a lease's holder. It is dropped if it must queue for longer than a lease lasts. */
    CompletableFuture<List<String>> send(RedisScripts.Script script, Address to, Object... arguments) {
        return redis.sendDirectly(sync.settings().lease().toNanos(), script, to.keys(), arguments);
    }

    boolean isOutdated(String token, ControlSnapshot known) {
        try {
            Stamp stamp = Stamp.parse(token.substring(token.indexOf(' ') + 1));
            return !known.isBehind(stamp) && !known.vouchesFor(stamp, List.of(label));
        } catch (IllegalArgumentException noStamp) {
            return false;
        }
    }

    List<SharedLabel> withOwn(List<SharedLabel> labels) {
        return labels.isEmpty()
                ? List.of(label)
                : Stream.concat(Stream.of(label), labels.stream()).toList();
    }
}

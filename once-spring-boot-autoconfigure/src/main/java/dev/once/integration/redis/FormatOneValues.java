package dev.once.integration.redis;

import dev.once.core.label.ResultInputs;
import dev.once.core.spi.RemoteStore;
import dev.once.integration.redis.codec.KeyEncoding;
import dev.once.integration.redis.sync.ControlSnapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Reads the values that nodes of format 1 store. Those have no labels, so any later flush takes them. */
final class FormatOneValues {

    private static final String OPENING = "{\"once\":1,\"value\":";

    private FormatOneValues() {}

    /** Looks for a call's value. {@code redisMillis} is the time on Redis's clock. */
    static CompletableFuture<Optional<RemoteStore.Found>> find(
            SharedCall call, RemoteStore.Purpose purpose, ControlSnapshot known, long redisMillis, long patience) {
        SharedMethod shared = call.shared();
        List<String> parts = new ArrayList<>(List.of(
                shared.method().bean(),
                shared.identity(),
                String.valueOf(shared.policy().ttl()),
                call.key()));
        parts.addAll(known.generations(shared.method()));
        List<String> keys = call.sync().settings().resultKeys(KeyEncoding.digest(parts));
        long sent = System.nanoTime();
        return call.redis()
                .send(patience, RedisScripts.Script.ACQUIRE, keys, "", 0, shared.millisNeeded(purpose), "", "", 0)
                .thenApply(reply -> {
                    if (!reply.get(0).equals("value")) {
                        return Optional.empty();
                    }
                    shared.foundFormatOne();
                    long age = shared.age(reply.get(2), sent);
                    return known.hasFlushWithin(age, redisMillis) ? Optional.empty() : read(call, reply.get(1), age);
                });
    }

    private static Optional<RemoteStore.Found> read(SharedCall call, String text, long age) {
        if (!text.startsWith(OPENING) || !text.endsWith("}")) {
            return Optional.empty();
        }
        ResultInputs inputs = new ResultInputs(List.of(call.sync().catalog().anyFlush()), Set.of(), Set.of());
        try {
            Object value = call.shared().values().read(text.substring(OPENING.length(), text.length() - 1));
            return Optional.of(new RemoteStore.Found(value, inputs, age));
        } catch (IllegalArgumentException unreadable) {
            return Optional.empty();
        }
    }
}

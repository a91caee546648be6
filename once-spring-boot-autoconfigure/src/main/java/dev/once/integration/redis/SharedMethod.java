package dev.once.integration.redis;

import dev.once.core.label.ResultInputs;
import dev.once.core.spi.RemoteStore;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import dev.once.integration.redis.codec.KeyEncoding;
import dev.once.integration.redis.codec.ValueCodec;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/** One overload whose results lie in Redis. */
final class SharedMethod {

    private final MethodGroup method;
    private final Policy policy;
    private final String identity;
    private final ValueCodec values;
    private final Supplier<String> build;
    private final long formatOneLifetime;
    private final Function<List<String>, String> digests;
    private volatile long formatOneSeen = System.nanoTime();
    private volatile boolean madeFromOthers = true;

    /** {@code identity} is its signature, {@code key} and {@code varyBy}, and the shape of its values. */
    SharedMethod(
            MethodGroup method,
            Policy policy,
            String identity,
            ValueCodec values,
            Supplier<String> build,
            long formatOneLifetime) {
        this.method = method;
        this.policy = policy;
        this.identity = identity;
        this.values = values;
        this.build = SingletonSupplier.of(build);
        this.formatOneLifetime = formatOneLifetime;
        this.digests = KeyEncoding.digestsAfter(List.of(
                "format 2",
                method.bean(),
                identity,
                String.valueOf(policy.ttl()),
                KeyEncoding.encode(
                        List.of(Set.copyOf(policy.tags()), Set.copyOf(policy.sharedAcross()), policy.standalone()))));
    }

    MethodGroup method() {
        return method;
    }

    Policy policy() {
        return policy;
    }

    String identity() {
        return identity;
    }

    ValueCodec values() {
        return values;
    }

    String build() {
        return build.get();
    }

    /** Nodes of format 1 leave no trace but their values. So those are sought for one lifetime from the start, and from each find. */
    boolean mayHaveFormatOne() {
        return System.nanoTime() - formatOneSeen < formatOneLifetime;
    }

    void foundFormatOne() {
        formatOneSeen = System.nanoTime();
    }

    /** Whether its last result had any label but its own, as the next one then probably will. */
    boolean isMadeFromOthers() {
        return madeFromOthers;
    }

    void madeFrom(ResultInputs inputs) {
        madeFromOthers = !inputs.labels().isEmpty();
    }

    /**
     * The digest in a result's name. No flush changes it, so a new result replaces the flushed one. It holds each setting that
     * decides which labels and values a result carries, so a deploy that changes one reads no old result.
     */
    String digest(String key, String learned) {
        return digests.apply(List.of(key, learned));
    }

    /** The text of a key, or {@code null} after a warning if other nodes could not make the same. */
    @Nullable
    String encode(Object key) {
        try {
            return KeyEncoding.encode(key);
        } catch (IllegalArgumentException e) {
            method.warnings()
                    .once(
                            "cluster key",
                            "keeps a call on its node, because its key holds " + e.getMessage()
                                    + ". Use scalars, enums, UUID, java.time, Date, URI, PageRequest, Sort, records, and arrays, collections and maps of them");
            return null;
        }
    }

    /** The age of a value that had so many milliseconds left when a command left at this {@link System#nanoTime()}. */
    long age(String millisLeft, long sent) {
        long left = TimeUnit.MILLISECONDS.toNanos(Long.parseLong(millisLeft));
        return Math.max(0, Policy.nanos(policy.ttl()) - left) + System.nanoTime() - sent;
    }

    /** The milliseconds that a value must have left to serve a purpose. */
    long millisNeeded(RemoteStore.Purpose purpose) {
        return purpose == RemoteStore.Purpose.REFRESH
                ? TimeUnit.NANOSECONDS.toMillis(Policy.nanos(policy.ttl()) - Policy.nanos(policy.refreshAfter()))
                : 0;
    }
}

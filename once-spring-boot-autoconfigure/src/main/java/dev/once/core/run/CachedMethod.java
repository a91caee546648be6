package dev.once.core.run;

import dev.once.OnceException;
import dev.once.core.dependency.VaryBy;
import dev.once.core.key.NoKey;
import dev.once.core.label.Label;
import dev.once.core.result.ResultGuard;
import dev.once.core.spi.RemoteStore;
import dev.once.core.spi.RunServices;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.core.store.Policy;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One overload of a {@code @Once} method, with all that a miss of it needs.
 *
 * @param scope {@code null} unless results belong to a request or transaction
 * @param remote {@code null} unless results are shared with other nodes
 * @param families a label for each family of tags that it declares
 * @param verifier {@code null} unless some of its hits are checked
 */
public record CachedMethod(
        MemoizedOverload overload,
        RunServices services,
        @Nullable ScopeResolver scope,
        @Nullable RemoteStore remote,
        VaryBy varyBy,
        List<Label> families,
        ResultGuard results,
        @Nullable HitVerifier verifier,
        Kind kind) {

    /** How a result relates to what its body used. */
    public enum Kind {
        /** It is flushed with the results that it used. */
        FOLLOWING,
        /** It outlives their flushes. */
        STANDALONE,
        /** It holds no value, so it outlives their flushes and waits for none of them. */
        VOID,
        /** A call site of {@code Memo.once}. It outlives their flushes, waits for none of them, and knows no transactions. */
        FUNCTION
    }

    /** A call site of {@code Memo.once}. */
    public static CachedMethod ofFunction(MemoizedOverload overload, RunServices services) {
        return new CachedMethod(
                overload,
                services,
                null,
                null,
                new VaryBy(overload, List.of(), List.of(), List::of, false),
                List.of(),
                ResultGuard.plain(overload.method().warnings()),
                null,
                Kind.FUNCTION);
    }

    public MethodGroup group() {
        return overload.method();
    }

    public Policy policy() {
        return overload.policy();
    }

    /** Draws whether a call is checked if it hits. The key of such a call comes back marked, so that the hit path passes it on. */
    public Object sample(Object key) {
        return verifier != null
                        && !(key instanceof NoKey)
                        && ThreadLocalRandom.current().nextDouble() < policy().verifyRate()
                ? new Sampled(key)
                : key;
    }

    /** The key of a call that is to be checked. */
    record Sampled(Object key) {}

    /** Whether its results hold values that can reach another request. */
    boolean outlivesRequests() {
        return scope == null && holdsValues();
    }

    /** Whether a result may hold the outcome of an async call that its body began, and so must wait for those. */
    boolean holdsValues() {
        return kind == Kind.FOLLOWING || kind == Kind.STANDALONE;
    }

    /** An exception about the current call. Neither text may hold an argument or a result. */
    public OnceException exception(String problem, String fix) {
        return services.listener().callers().exception(group().bean(), group().name(), overload.origin(), problem, fix);
    }

    long now() {
        return services.ticker().read();
    }
}

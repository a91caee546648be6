package dev.once.spring.interceptor;

import dev.once.core.control.Flusher;
import dev.once.core.flush.FlushRequest;
import dev.once.core.flush.FlushTarget;
import dev.once.core.key.FlushKey;
import dev.once.core.key.KeyTypes;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.core.support.Warnings;
import dev.once.spring.expression.CheckedExpression;
import dev.once.spring.key.KeyResolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/**
 * {@code @OnceFlush} with a key, which is read before and after the body, since that may change it. Each overload loses just
 * the matching entries if that is certain, and otherwise all.
 */
record KeyFlushRule(CheckedExpression key, boolean usesResult, List<KeyResolver> targets, Flusher flusher)
        implements FlushInterceptor.Rule {
    KeyFlushRule(CheckedExpression key, List<KeyResolver> targets, Flusher flusher) {
        this(key, key.usesResult(), targets, flusher);
    }

    @Override
    public Function<Optional<Object>, List<FlushRequest>> prepare(Object owner, MethodInvocation invocation) {
        MethodGroup method = targets.get(0).cachedMethod().group();
        FlushKey before = usesResult ? null : read(invocation, null);
        return result -> {
            if (usesResult && result.isEmpty()) {
                return flusher.ofMethod(owner, method);
            }
            FlushKey after = read(invocation, result.orElse(null));
            return flusher.ofKeys(owner, method, before, after, () -> {
                List<FlushTarget> reached = new ArrayList<>(targets.size());
                for (KeyResolver target : targets) {
                    reached.add(reach(target, owner, before, after));
                }
                return reached;
            });
        };
    }

    private FlushKey read(MethodInvocation invocation, @Nullable Object result) {
        try {
            return FlushKey.of(key.read(invocation.getThis(), invocation.getArguments(), result));
        } catch (RuntimeException | StackOverflowError e) {
            // Reading a lazy collection, say. The writer must still run.
            return new FlushKey.Unusable();
        }
    }

    private FlushTarget reach(KeyResolver target, Object owner, @Nullable FlushKey before, FlushKey after) {
        MemoizedOverload overload = target.cachedMethod().overload();
        KeyTypes types = overload.keyTypes();
        Warnings warnings = overload.method().warnings();
        List<Object> keys = types.keysOf(before, after, warnings);
        if (keys != null) {
            return FlushTarget.ofKeys(
                    overload,
                    owner,
                    keys.size() == 1 ? keys : keys.stream().distinct().toList(),
                    true);
        }
        if (types.isKnown()) {
            warnings.once(
                    "flushed whole",
                    "was flushed whole, because @OnceFlush " + key + " did not give a value of the one immutable type "
                            + "that its keys have. To flush less, give the reader and the writer tags, such as \"product:#{#id}\"");
        }
        return FlushTarget.of(overload, owner);
    }
}

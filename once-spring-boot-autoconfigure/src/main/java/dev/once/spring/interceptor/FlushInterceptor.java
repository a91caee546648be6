package dev.once.spring.interceptor;

import dev.once.core.control.Flusher;
import dev.once.core.flush.FlushRequest;
import dev.once.core.flush.TransactionState;
import dev.once.core.run.AsyncReturnType;
import dev.once.core.spi.SubscriberTransactions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** Carries out a method's {@code @OnceFlush} annotations together when it ends. */
public record FlushInterceptor(
        List<Rule> rules, @Nullable AsyncReturnType async, Flusher flusher, SubscriberTransactions transactions) {

    /** One annotation. */
    @FunctionalInterface
    public interface Rule {

        /** Looks at the call before its body runs, and returns what names the flushes, given the result if there is one. */
        Function<Optional<Object>, List<FlushRequest>> prepare(Object owner, MethodInvocation invocation);
    }

    public MethodInterceptor around(Object owner, MethodInterceptor advice) {
        return rules.isEmpty() ? advice : invocation -> invoke(owner, advice, invocation);
    }

    private @Nullable Object invoke(Object owner, MethodInterceptor advice, MethodInvocation invocation)
            throws Throwable {
        List<Function<Optional<Object>, List<FlushRequest>>> prepared = new ArrayList<>(rules.size());
        for (Rule rule : rules) {
            prepared.add(rule.prepare(owner, invocation));
        }
        // An async writer may end on another thread, and before the caller's transaction commits.
        TransactionState transaction = async == null ? null : flusher.currentTransaction();

        Object result;
        try {
            result = advice.invoke(invocation);
        } catch (Throwable failure) {
            flush(prepared, Optional.empty(), transaction);
            throw failure;
        }
        if (async != null && result != null) {
            return async.perCaller(subscriber -> {
                TransactionState callers =
                        subscriber == null ? transaction : transactions.current(subscriber, transaction);
                return async.afterwards(result, value -> flush(prepared, value, callers));
            });
        }
        flush(prepared, Optional.ofNullable(result), transaction);
        return result;
    }

    private void flush(
            List<Function<Optional<Object>, List<FlushRequest>>> prepared,
            Optional<Object> result,
            @Nullable TransactionState callers) {
        List<FlushRequest> flushes = new ArrayList<>(prepared.size());
        prepared.forEach(each -> flushes.addAll(each.apply(result)));
        flusher.apply(flushes, callers);
    }
}

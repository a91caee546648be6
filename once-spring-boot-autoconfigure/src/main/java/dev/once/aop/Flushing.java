package dev.once.aop;

import dev.once.core.AsyncType;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** Carries out a method's {@code @OnceFlush} annotations when it ends. */
record Flushing(
        Object owner,
        MethodInterceptor advice,
        List<Rule> rules,
        @Nullable AsyncType async) implements MethodInterceptor {

    /** One annotation. */
    @FunctionalInterface
    interface Rule {

        /** Looks at the call before its body runs, and returns the flush, which is given the result if there is one. */
        Consumer<Optional<Object>> prepare(Object owner, MethodInvocation invocation);
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        List<Consumer<Optional<Object>>> flushes =
                rules.stream().map(rule -> rule.prepare(owner, invocation)).toList();
        Object result;
        try {
            result = advice.invoke(invocation);
        } catch (Throwable failure) {
            flushes.forEach(flush -> flush.accept(Optional.empty()));
            throw failure;
        }
        Runnable all = () -> flushes.forEach(flush -> flush.accept(Optional.ofNullable(result)));
        if (async != null && result != null) {
            return async.afterwards(result, all);
        }
        all.run();
        return result;
    }
}

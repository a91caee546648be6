package dev.once.spring.key;

import dev.once.OnceException;
import dev.once.core.key.Keys;
import dev.once.core.key.NoKey;
import dev.once.core.run.CachedMethod;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.Policy;
import dev.once.core.support.BypassReason;
import dev.once.core.support.Warnings;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.expression.CheckedExpression;
import java.util.Arrays;
import java.util.Set;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** How the calls of one annotated method turn into keys and tags, and which of their results are kept. */
public final class KeyResolver {

    /** The annotation's expressions, each {@code null} if unset. */
    public record Rules(
            @Nullable CheckedExpression key,
            @Nullable CheckedExpression condition,
            @Nullable CheckedExpression unless,
            @Nullable CheckedExpression expires) {}

    private final CachedMethod cachedMethod;
    private final Warnings warnings;
    private final AnnotatedMethod declared;
    private final Rules rules;
    private final ResultTags tags;
    private final @Nullable OutputArguments outputs;
    private final int parameterCount;
    private final boolean declaresInterruption;

    public KeyResolver(CachedMethod cachedMethod, AnnotatedMethod declared, Rules rules, ResultTags tags) {
        this.cachedMethod = cachedMethod;
        this.warnings = cachedMethod.group().warnings();
        this.declared = declared;
        this.rules = rules;
        this.tags = tags;
        this.outputs =
                OutputArguments.of(declared.method(), cachedMethod.results().rules(), warnings);
        this.parameterCount = declared.parameterCount();
        this.declaresInterruption = declared.variants().stream()
                .allMatch(method -> ReflectionUtils.declaresException(method, InterruptedException.class));
    }

    public CachedMethod cachedMethod() {
        return cachedMethod;
    }

    public AnnotatedMethod declared() {
        return declared;
    }

    public ResultTags tags() {
        return tags;
    }

    public boolean declaresInterruption() {
        return declaresInterruption;
    }

    /** Says that a {@code @OnceFlush} of this bean class picks entries of this method by key. */
    public void flushedByKey(Class<?> type) {
        CheckedExpression key = rules.key();
        if (key != null) {
            cachedMethod.overload().keyTypes().track(null, key.isList());
        } else if (parameterCount == 1) {
            cachedMethod
                    .overload()
                    .keyTypes()
                    .track(
                            ClassUtils.resolvePrimitiveIfNecessary(new MethodParameter(declared.method(), 0)
                                    .withContainingClass(type)
                                    .getParameterType()),
                            false);
        }
    }

    /** Whether a hit has no expression to read and no argument to check. */
    public boolean needsOnlyArguments() {
        return rules.key() == null && rules.condition() == null && outputs == null;
    }

    /** The key of a call, or a {@link NoKey} if it is not memoized. A disabled method evaluates nothing. */
    public Object key(MethodInvocation invocation, @Nullable SubscriberContext subscriber) {
        Object target = invocation.getThis();
        @Nullable Object[] arguments = invocation.getArguments();
        CheckedExpression condition = rules.condition();
        if (!cachedMethod.group().isEnabled()) {
            return NoKey.because(BypassReason.DISABLED);
        }
        if (condition != null && !condition.test(cachedMethod, target, arguments, null)) {
            return NoKey.because(BypassReason.CONDITION);
        }
        if (outputs != null && outputs.areIn(arguments)) {
            return NoKey.because(BypassReason.UNUSABLE_ARGUMENT);
        }
        CheckedExpression expression = rules.key();
        Object key = expression == null
                ? Keys.of(written(arguments), warnings)
                : Keys.ofOne(expression.value(cachedMethod, target, arguments, null), warnings);
        return cachedMethod.varyBy().apply(key, subscriber);
    }

    /** The key that a call with these arguments has stored under, without {@code varyBy} values. */
    public Set<Object> storedKey(Object target, @Nullable Object[] arguments) {
        CheckedExpression condition = rules.condition();
        CheckedExpression expression = rules.key();
        if (expression == null) {
            return Keys.frozen(arguments, warnings);
        }
        try {
            return Keys.frozen(
                    new @Nullable Object[] {expression.value(cachedMethod, target, arguments, null)}, warnings);
        } catch (OnceException e) {
            if (condition != null && !condition.test(cachedMethod, target, arguments, null)) {
                return Set.of();
            }
            throw e;
        }
    }

    public boolean keeps(MethodInvocation invocation, @Nullable Object result) {
        CheckedExpression unless = rules.unless();
        return unless == null || !unless.test(cachedMethod, invocation.getThis(), invocation.getArguments(), result);
    }

    /** The nanoseconds until a result's {@code expires}, or 0 if that cannot be read. */
    public long expiresIn(MethodInvocation invocation, @Nullable Object result) {
        CheckedExpression expires = rules.expires();
        return expires == null ? Policy.NEVER : ExpiresExpression.read(expires, invocation, result, warnings);
    }

    private @Nullable Object[] written(@Nullable Object[] arguments) {
        return arguments.length == parameterCount ? arguments : Arrays.copyOf(arguments, parameterCount);
    }
}

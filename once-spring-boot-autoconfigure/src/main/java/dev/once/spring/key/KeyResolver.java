package dev.once.spring.key;

import dev.once.OnceException;
import dev.once.core.key.Keys;
import dev.once.core.run.Loader;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryBySource;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.expression.CheckedExpression;
import dev.once.support.Warnings;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.util.ReflectionUtils;

/** How the calls of one annotated method turn into keys, and which of their results are kept. */
public final class KeyResolver {

    /** The annotation's expressions, each {@code null} if unset. */
    public record Rules(
            @Nullable CheckedExpression key,
            @Nullable CheckedExpression condition,
            @Nullable CheckedExpression unless) {}

    private final Loader loader;
    private final Warnings warnings;
    private final AnnotatedMethod declared;
    private final Rules rules;
    private final VaryByResolver contributors;
    private final int parameterCount;
    private final boolean declaresInterruption;
    private final KeyForms keyForms = new KeyForms();
    private volatile boolean flushedByKey;

    public KeyResolver(Loader loader, AnnotatedMethod declared, Rules rules, VaryByResolver contributors) {
        this.loader = loader;
        this.warnings = loader.method().warnings();
        this.declared = declared;
        this.rules = rules;
        this.contributors = contributors;
        this.parameterCount = declared.parameterCount();
        this.declaresInterruption = declared.variants().stream()
                .allMatch(method -> ReflectionUtils.declaresException(method, InterruptedException.class));
    }

    public Loader loader() {
        return loader;
    }

    public AnnotatedMethod declared() {
        return declared;
    }

    public List<VaryBySource> variants() {
        return contributors.builtIn();
    }

    public boolean declaresInterruption() {
        return declaresInterruption;
    }

    /** Whether each call has one value as its key, beside its {@code varyBy} values. */
    public boolean hasOneKeyValue() {
        return rules.key() != null || parameterCount == 1;
    }

    /** Whether the key is written as a list of separate values. */
    public boolean hasTupleKeys() {
        CheckedExpression key = rules.key();
        return key != null && key.isList();
    }

    public KeyForms keyForms() {
        return keyForms;
    }

    /** Says that a {@code @OnceFlush} of this bean class picks entries of this method by key. */
    public void flushedByKey(Class<?> type) {
        if (rules.key() == null && parameterCount == 1) {
            keyForms.expect(new MethodParameter(declared.method(), 0)
                    .withContainingClass(type)
                    .getParameterType());
        }
        flushedByKey = true;
    }

    /** Notes the form of a key before its run, so a flush that does not know it yet came before that run. */
    public void missed(Object key) {
        if (flushedByKey && hasOneKeyValue()) {
            keyForms.observe(Keys.values(key).get(0).get(0), hasTupleKeys());
        }
    }

    /** Whether the key is the arguments and nothing else. */
    public boolean isBare() {
        return rules.key() == null
                && rules.condition() == null
                && loader.policy().varyBy().isEmpty();
    }

    /** The key of a call, or {@code null} if it is not memoized. A disabled method evaluates nothing. */
    public @Nullable Object key(MethodInvocation invocation, @Nullable SubscriberContext subscriber) {
        Object target = invocation.getThis();
        @Nullable Object[] arguments = invocation.getArguments();
        CheckedExpression condition = rules.condition();
        if (!loader.method().isEnabled() || (condition != null && !condition.test(loader, target, arguments, null))) {
            return null;
        }
        CheckedExpression expression = rules.key();
        Object key = expression == null
                ? Keys.of(written(arguments), warnings)
                : Keys.ofOne(expression.value(loader, target, arguments, null), warnings);
        return key == null ? null : contributors.vary(key, subscriber, warnings);
    }

    /** The key that a call with these arguments has stored under, without {@code varyBy} values. */
    public Set<Object> storedKey(Object target, @Nullable Object[] arguments) {
        CheckedExpression condition = rules.condition();
        CheckedExpression expression = rules.key();
        if (expression == null) {
            return Keys.frozen(arguments, warnings);
        }
        try {
            return Keys.frozen(new @Nullable Object[] {expression.value(loader, target, arguments, null)}, warnings);
        } catch (OnceException e) {
            if (condition != null && !condition.test(loader, target, arguments, null)) {
                return Set.of();
            }
            throw e;
        }
    }

    public boolean keeps(MethodInvocation invocation, @Nullable Object result) {
        CheckedExpression unless = rules.unless();
        return unless == null || !unless.test(loader, invocation.getThis(), invocation.getArguments(), result);
    }

    private @Nullable Object[] written(@Nullable Object[] arguments) {
        return arguments.length == parameterCount ? arguments : Arrays.copyOf(arguments, parameterCount);
    }
}

package dev.once.aop;

import dev.once.OnceException;
import dev.once.core.Ambient;
import dev.once.core.Keys;
import dev.once.core.Site;
import dev.once.core.Variant;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.util.ReflectionUtils;

/** How the calls of one annotated method turn into keys, and which of their results are kept. */
final class Recipe {

    /** The annotation's expressions, each {@code null} if unset. */
    record Rules(
            @Nullable Expression key,
            @Nullable Expression condition,
            @Nullable Expression unless) {}

    private final Site site;
    private final Declared declared;
    private final Rules rules;
    private final Contributors contributors;
    private final int parameterCount;
    private final boolean declaresInterruption;
    private final KeyForms keyForms = new KeyForms();
    private volatile boolean flushedByKey;

    Recipe(Site site, Declared declared, Rules rules, Contributors contributors) {
        this.site = site;
        this.declared = declared;
        this.rules = rules;
        this.contributors = contributors;
        this.parameterCount = declared.parameterCount();
        this.declaresInterruption = declared.variants().stream()
                .allMatch(method -> ReflectionUtils.declaresException(method, InterruptedException.class));
    }

    Site site() {
        return site;
    }

    Declared declared() {
        return declared;
    }

    List<Variant> variants() {
        return contributors.builtIn();
    }

    boolean declaresInterruption() {
        return declaresInterruption;
    }

    /** Whether each call has one value as its key, beside its {@code varyBy} values. */
    boolean hasOneKeyValue() {
        return rules.key() != null || parameterCount == 1;
    }

    /** Whether the key is written as a list of separate values. */
    boolean hasTupleKeys() {
        Expression key = rules.key();
        return key != null && key.isList();
    }

    KeyForms keyForms() {
        return keyForms;
    }

    /** Says that a {@code @OnceFlush} of this bean class picks entries of this method by key. */
    void flushedByKey(Class<?> type) {
        if (rules.key() == null && parameterCount == 1) {
            keyForms.expect(new MethodParameter(declared.method(), 0)
                    .withContainingClass(type)
                    .getParameterType());
        }
        flushedByKey = true;
    }

    /** Notes the form of a key before its run, so a flush that does not know it yet came before that run. */
    void missed(Object key) {
        if (flushedByKey && hasOneKeyValue()) {
            keyForms.observe(Keys.values(key).get(0).get(0), hasTupleKeys());
        }
    }

    /** Whether the key is the arguments and nothing else. */
    boolean isBare() {
        return rules.key() == null
                && rules.condition() == null
                && site.policy().varyBy().isEmpty();
    }

    /** The key of a call, or {@code null} if it is not memoized. A disabled method evaluates nothing. */
    @Nullable
    Object key(MethodInvocation invocation, @Nullable Ambient ambient) {
        Object target = invocation.getThis();
        @Nullable Object[] arguments = invocation.getArguments();
        Expression condition = rules.condition();
        if (!site.method().isEnabled() || (condition != null && !condition.test(site, target, arguments, null))) {
            return null;
        }
        Expression expression = rules.key();
        Object key = expression == null
                ? Keys.of(written(arguments), site.method())
                : Keys.ofOne(expression.value(site, target, arguments, null), site.method());
        return key == null ? null : contributors.vary(key, ambient, site.method());
    }

    /** The key that a call with these arguments has stored under, without {@code varyBy} values. */
    Set<Object> storedKey(Object target, @Nullable Object[] arguments) {
        Expression condition = rules.condition();
        Expression expression = rules.key();
        if (expression == null) {
            return Keys.frozen(arguments, site.method());
        }
        try {
            return Keys.frozen(new @Nullable Object[] {expression.value(site, target, arguments, null)}, site.method());
        } catch (OnceException e) {
            if (condition != null && !condition.test(site, target, arguments, null)) {
                return Set.of();
            }
            throw e;
        }
    }

    boolean keeps(MethodInvocation invocation, @Nullable Object result) {
        Expression unless = rules.unless();
        return unless == null || !unless.test(site, invocation.getThis(), invocation.getArguments(), result);
    }

    private @Nullable Object[] written(@Nullable Object[] arguments) {
        return arguments.length == parameterCount ? arguments : Arrays.copyOf(arguments, parameterCount);
    }
}

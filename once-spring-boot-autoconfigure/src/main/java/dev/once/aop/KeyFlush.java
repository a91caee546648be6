package dev.once.aop;

import dev.once.core.Flush;
import dev.once.core.Flusher;
import dev.once.core.Keys;
import dev.once.core.MemoMethod;
import dev.once.core.Site;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.core.convert.ConversionException;
import org.springframework.core.convert.ConversionService;
import org.springframework.core.convert.TypeDescriptor;
import org.springframework.util.CollectionUtils;

/**
 * {@code @OnceFlush} with a key. A flush that misses its entry would leave a wrong answer, so the key is read before
 * and after the body, which may change it, and when it cannot be worked out the whole method is flushed.
 */
record KeyFlush(Expression key, List<Recipe> targets, Class<?> type, ConversionService conversions, Flusher flusher)
        implements Flushing.Rule {

    @Override
    public Function<Optional<Object>, List<Flush>> prepare(Object owner, MethodInvocation invocation) {
        Map<Site, Set<Object>> keys = new HashMap<>();
        MemoMethod method = targets.get(0).site().method();
        boolean knownBefore = !key.usesResult() && collect(keys, invocation, null);
        return result -> {
            Map<Site, Set<Object>> all = new HashMap<>(keys);
            boolean readable = !key.usesResult() || result.isPresent();
            boolean known = (readable && collect(all, invocation, result.orElse(null))) || knownBefore;
            if (!known
                    && readable
                    && targets.stream().anyMatch(target -> !target.keyForms().isEmpty())) {
                method.warnOnce(
                        key.toString(),
                        "was flushed whole, because @OnceFlush " + key
                                + " failed or gave a value unlike its keys. Correct the expression");
            }
            return flusher.ofMethod(owner, method, known ? all : null);
        };
    }

    /** Adds the keys that the expression names now, and tells whether it could. Several values name a key each. */
    private boolean collect(Map<Site, Set<Object>> keys, MethodInvocation invocation, @Nullable Object result) {
        try {
            return addAll(
                    keys, key.value(targets.get(0).site(), invocation.getThis(), invocation.getArguments(), result));
        } catch (RuntimeException e) {
            // Reading a lazy collection, say. The writer must still run.
            return false;
        }
    }

    private boolean addAll(Map<Site, Set<Object>> keys, @Nullable Object value) {
        keys.replaceAll((site, earlier) -> new HashSet<>(earlier));
        boolean whole = add(keys, value);
        if (value == null || !KeyForms.isSeveral(value.getClass())) {
            return whole;
        }
        Collection<?> elements = value instanceof Collection<?> several ? several : CollectionUtils.arrayToList(value);
        return elements.stream().allMatch(element -> add(keys, element)) || whole;
    }

    private boolean add(Map<Site, Set<Object>> keys, @Nullable Object value) {
        boolean found = false;
        for (Recipe target : targets) {
            MemoMethod method = target.site().method();
            Set<Object> own = keys.computeIfAbsent(target.site(), any -> new HashSet<>());
            if (!target.hasKeyExpression() && target.declared().parameterCount() == 0) {
                own.addAll(Keys.frozen(new Object[0], method));
                continue;
            }
            for (Object candidate : candidates(target, value)) {
                found = true;
                own.addAll(Keys.frozen(new @Nullable Object[] {candidate}, method));
            }
        }
        return found;
    }

    private List<@Nullable Object> candidates(Recipe target, @Nullable Object value) {
        List<@Nullable Object> candidates = target.keyForms().fit(value, conversions);
        if (target.hasKeyExpression()) {
            return candidates;
        }
        TypeDescriptor parameter =
                new TypeDescriptor(new MethodParameter(target.declared().method(), 0).withContainingClass(type));
        // Object or Number says nothing of the keys. And Spring would join several values into one, or keep the first.
        boolean loose = parameter.getType().isAssignableFrom(Long.class) && parameter.getType() != Long.class;
        if (!loose
                && (value == null || KeyForms.isSeveral(value.getClass()) == KeyForms.isSeveral(parameter.getType()))) {
            try {
                candidates.add(conversions.convert(value, TypeDescriptor.forObject(value), parameter));
            } catch (ConversionException noKeyOfThisOverload) {
                return candidates;
            }
        }
        return candidates;
    }
}

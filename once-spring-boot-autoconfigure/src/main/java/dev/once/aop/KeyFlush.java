package dev.once.aop;

import dev.once.OnceException;
import dev.once.core.Flush;
import dev.once.core.Flusher;
import dev.once.core.Keys;
import dev.once.core.MemoMethod;
import dev.once.core.Site;
import java.util.ArrayList;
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
            boolean knownAfter =
                    (!key.usesResult() || result.isPresent()) && collect(all, invocation, result.orElse(null));
            if (!knownBefore && !knownAfter && !key.usesResult()) {
                method.warnOnce(
                        key.toString(),
                        "was flushed whole, because @OnceFlush " + key
                                + " failed or gave a value that cannot be its key. Correct the expression");
            }
            return flusher.ofMethod(owner, method, knownBefore || knownAfter ? all : null);
        };
    }

    /** Adds the keys that the expression names now, and tells whether it could. */
    private boolean collect(Map<Site, Set<Object>> keys, MethodInvocation invocation, @Nullable Object result) {
        Object value;
        try {
            value = key.value(targets.get(0).site(), invocation.getThis(), invocation.getArguments(), result);
        } catch (OnceException e) {
            return false;
        }
        boolean found = false;
        for (Recipe target : targets) {
            Set<Object> all = new HashSet<>(keys.getOrDefault(target.site(), Set.of()));
            for (@Nullable Object[] values : candidates(target, value)) {
                found |= values.length > 0;
                all.addAll(Keys.frozen(values, target.site().method()));
            }
            keys.put(target.site(), all);
        }
        return found;
    }

    private List<@Nullable Object[]> candidates(Recipe target, @Nullable Object value) {
        List<@Nullable Object[]> candidates = new ArrayList<>();
        if (target.hasKeyExpression()) {
            candidates.add(new @Nullable Object[] {value});
            target.keyTypes().forEach(each -> convert(value, TypeDescriptor.valueOf(each), candidates));
        } else if (target.declared().parameterCount() == 0) {
            candidates.add(new Object[0]);
        } else {
            MethodParameter parameter = new MethodParameter(target.declared().method(), 0).withContainingClass(type);
            convert(value, new TypeDescriptor(parameter), candidates);
        }
        return candidates;
    }

    private void convert(@Nullable Object value, TypeDescriptor to, List<@Nullable Object[]> candidates) {
        try {
            candidates.add(new @Nullable Object[] {conversions.convert(value, TypeDescriptor.forObject(value), to)});
        } catch (ConversionException e) {
            // No call of this overload can have had that value.
            return;
        }
    }
}

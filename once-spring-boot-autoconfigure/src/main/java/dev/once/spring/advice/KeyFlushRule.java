package dev.once.spring.advice;

import dev.once.core.control.Flusher;
import dev.once.core.flush.Flush;
import dev.once.core.key.KeySelection;
import dev.once.core.key.Keys;
import dev.once.core.store.MemoizedOverload;
import dev.once.core.store.MethodGroup;
import dev.once.spring.expression.CheckedExpression;
import dev.once.spring.key.KeyForms;
import dev.once.spring.key.KeyResolver;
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

/**
 * {@code @OnceFlush} with a key. A flush that misses its entry would leave a wrong answer, so the key is read before
 * and after the body, which may change it, and an overload whose keys it does not fit is flushed whole.
 */
record KeyFlushRule(CheckedExpression key, List<KeyResolver> targets, Flusher flusher)
        implements FlushInterceptor.Rule {

    /** One value of the expression: what it reaches in each overload that it fits, and whether it looks wrong. */
    private record Reading(Map<MemoizedOverload, KeySelection> reached, boolean unlike, boolean failed) {}

    @Override
    public Function<Optional<Object>, List<Flush>> prepare(Object owner, MethodInvocation invocation) {
        MethodGroup method = targets.get(0).loader().method();
        List<Reading> before = key.usesResult() ? List.of() : List.of(read(invocation, null, false));
        return result -> {
            if (key.usesResult() && result.isEmpty()) {
                return flusher.ofMethod(owner, method, Map.of());
            }
            List<Reading> readings = new ArrayList<>(before);
            readings.add(read(invocation, result.orElse(null), true));
            if (readings.stream().anyMatch(Reading::failed)) {
                warn(method, "failed before or after the body. Make it work at both moments");
            } else if (readings.stream().allMatch(Reading::unlike)) {
                warn(method, "gave a value unlike its keys. Make it give their type");
            }
            return flusher.ofMethod(owner, method, merge(readings));
        };
    }

    private void warn(MethodGroup method, String reason) {
        method.warnings().once(key + reason, "was flushed whole, because @OnceFlush " + key + " " + reason);
    }

    /** What is reached in the overloads that every reading fits. */
    private static Map<MemoizedOverload, KeySelection> merge(List<Reading> readings) {
        Map<MemoizedOverload, KeySelection> merged = new HashMap<>();
        readings.forEach(reading ->
                reading.reached().forEach((overload, own) -> merged.merge(overload, own, KeySelection::and)));
        readings.forEach(reading -> merged.keySet().retainAll(reading.reached().keySet()));
        return merged;
    }

    private Reading read(MethodInvocation invocation, @Nullable Object result, boolean last) {
        try {
            Object value = key.value(targets.get(0).loader(), invocation.getThis(), invocation.getArguments(), result);
            Map<MemoizedOverload, KeySelection> reached = new HashMap<>();
            boolean unlike = true;
            for (KeyResolver target : targets) {
                KeyForms forms = target.keyForms();
                List<@Nullable Object> fitted = forms.fit(value);
                if (fitted != null && !(last && forms.isIncomplete(value))) {
                    select(fitted, target)
                            .ifPresent(selection -> reached.put(target.loader().overload(), selection));
                }
                unlike &= fitted == null && !(target.hasOneKeyValue() && forms.mayBeMeant(value));
            }
            return new Reading(reached, unlike, false);
        } catch (RuntimeException | StackOverflowError e) {
            // Reading a lazy collection, say. The writer must still run.
            return new Reading(Map.of(), false, true);
        }
    }

    /** Nothing if a value can be no key: a list that is too long for one still overlaps others. */
    private static Optional<KeySelection> select(List<@Nullable Object> values, KeyResolver target) {
        Set<Object> keys = new HashSet<>();
        for (Object value : values) {
            Set<Object> frozen = Keys.frozen(
                    new @Nullable Object[] {value}, target.loader().method().warnings());
            if (frozen.isEmpty()) {
                return Optional.empty();
            }
            keys.addAll(frozen);
        }
        return Optional.of(KeySelection.withOverlaps(keys, target.hasTupleKeys()));
    }
}

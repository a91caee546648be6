package dev.once.aop;

import dev.once.core.Flush;
import dev.once.core.Flusher;
import dev.once.core.Keys;
import dev.once.core.MemoMethod;
import dev.once.core.Selection;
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

/**
 * {@code @OnceFlush} with a key. A flush that misses its entry would leave a wrong answer, so the key is read before
 * and after the body, which may change it, and an overload whose keys it does not fit is flushed whole.
 */
record KeyFlush(Expression key, List<Recipe> targets, Flusher flusher) implements Flushing.Rule {

    /** One value of the expression: what it reaches in each overload that it fits, and whether it looks wrong. */
    private record Reading(Map<Site, Selection> reached, boolean unlike, boolean failed) {}

    @Override
    public Function<Optional<Object>, List<Flush>> prepare(Object owner, MethodInvocation invocation) {
        MemoMethod method = targets.get(0).site().method();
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

    private void warn(MemoMethod method, String reason) {
        method.warnOnce(key + reason, "was flushed whole, because @OnceFlush " + key + " " + reason);
    }

    /** What is reached in the overloads that every reading fits. */
    private static Map<Site, Selection> merge(List<Reading> readings) {
        Map<Site, Selection> merged = new HashMap<>();
        readings.forEach(reading -> reading.reached().forEach((site, own) -> merged.merge(site, own, Selection::and)));
        readings.forEach(reading -> merged.keySet().retainAll(reading.reached().keySet()));
        return merged;
    }

    private Reading read(MethodInvocation invocation, @Nullable Object result, boolean last) {
        try {
            Object value = key.value(targets.get(0).site(), invocation.getThis(), invocation.getArguments(), result);
            Map<Site, Selection> reached = new HashMap<>();
            boolean unlike = true;
            for (Recipe target : targets) {
                KeyForms forms = target.keyForms();
                List<@Nullable Object> fitted = forms.fit(value);
                if (fitted != null && !(last && forms.isIncomplete(value))) {
                    select(fitted, target).ifPresent(selection -> reached.put(target.site(), selection));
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
    private static Optional<Selection> select(List<@Nullable Object> values, Recipe target) {
        Set<Object> keys = new HashSet<>();
        for (Object value : values) {
            Set<Object> frozen =
                    Keys.frozen(new @Nullable Object[] {value}, target.site().method());
            if (frozen.isEmpty()) {
                return Optional.empty();
            }
            keys.addAll(frozen);
        }
        return Optional.of(Selection.withOverlaps(keys, target.hasTupleKeys()));
    }
}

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
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.core.convert.ConversionService;
import org.springframework.util.CollectionUtils;

/**
 * {@code @OnceFlush} with a key. A flush that misses its entry would leave a wrong answer, so the key is read before
 * and after the body, which may change it, and an overload whose keys it does not fit is flushed whole.
 */
record KeyFlush(Expression key, List<Recipe> targets, ConversionService conversions, Flusher flusher)
        implements Flushing.Rule {

    /** One value of the expression: the keys that it names in each overload that it fits, and whether it looks wrong. */
    private record Reading(Map<Site, Set<Object>> keys, boolean unlike) {}

    @Override
    public Function<Optional<Object>, List<Flush>> prepare(Object owner, MethodInvocation invocation) {
        MemoMethod method = targets.get(0).site().method();
        Reading before = key.usesResult() ? null : read(invocation, null);
        return result -> {
            boolean readable = !key.usesResult() || result.isPresent();
            List<Reading> readings = Stream.of(before, readable ? read(invocation, result.orElse(null)) : null)
                    .filter(Objects::nonNull)
                    .toList();
            if (readable && readings.stream().allMatch(Reading::unlike)) {
                method.warnOnce(
                        key.toString(),
                        "was flushed whole, because @OnceFlush " + key
                                + " failed or gave a value unlike its keys. Correct the expression");
            }
            return flusher.ofMethod(owner, method, merge(readings));
        };
    }

    /** The keys of the overloads that every reading fits. */
    private static Map<Site, Set<Object>> merge(List<Reading> readings) {
        return readings.stream()
                .flatMap(reading -> reading.keys().entrySet().stream())
                .filter(own -> readings.stream().allMatch(each -> each.keys().containsKey(own.getKey())))
                .collect(Collectors.groupingBy(
                        Map.Entry::getKey, Collectors.flatMapping(own -> own.getValue().stream(), Collectors.toSet())));
    }

    private @Nullable Reading read(MethodInvocation invocation, @Nullable Object result) {
        try {
            Object value = key.value(targets.get(0).site(), invocation.getThis(), invocation.getArguments(), result);
            Map<Site, Set<Object>> keys = new HashMap<>();
            boolean unlike = true;
            for (Recipe target : targets) {
                if (target.keyForms().isEmpty()) {
                    // It has no keys to compare with, so the value may be meant for it.
                    unlike &= !target.hasOneKeyValue();
                    continue;
                }
                Set<Object> own = new HashSet<>();
                if (addAll(own, target, value)) {
                    keys.put(target.site(), own);
                }
            }
            return new Reading(keys, unlike && keys.isEmpty());
        } catch (RuntimeException | StackOverflowError e) {
            // Reading a lazy collection, say. The writer must still run.
            return null;
        }
    }

    /** Adds the keys that a value names, and tells whether it fits. Several values name a key each. */
    private boolean addAll(Set<Object> keys, Recipe target, @Nullable Object value) {
        boolean whole = add(keys, target, value);
        if (value == null || !(value instanceof Collection || value.getClass().isArray())) {
            return whole;
        }
        Collection<?> elements = value instanceof Collection<?> several ? several : CollectionUtils.arrayToList(value);
        return elements.stream().allMatch(element -> add(keys, target, element)) || whole;
    }

    private boolean add(Set<Object> keys, Recipe target, @Nullable Object value) {
        List<@Nullable Object> fitted = target.keyForms().fit(value, conversions);
        fitted.forEach(each -> keys.addAll(
                Keys.frozen(new @Nullable Object[] {each}, target.site().method())));
        return !fitted.isEmpty();
    }
}

package dev.once.aop;

import dev.once.core.Flush;
import dev.once.core.Flusher;
import dev.once.core.Keys;
import dev.once.core.MemoMethod;
import dev.once.core.Site;
import java.util.HashMap;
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
                List<@Nullable Object> fitted = target.keyForms().fit(value, conversions);
                if (fitted != null) {
                    keys.put(target.site(), frozen(fitted, target.site().method()));
                }
                unlike &= fitted == null
                        && !(target.hasOneKeyValue() && target.keyForms().mayBeMeant(value));
            }
            return new Reading(keys, unlike);
        } catch (RuntimeException | StackOverflowError e) {
            // Reading a lazy collection, say. The writer must still run.
            return null;
        }
    }

    private static Set<Object> frozen(List<@Nullable Object> values, MemoMethod method) {
        return values.stream()
                .flatMap(value -> Keys.frozen(new @Nullable Object[] {value}, method).stream())
                .collect(Collectors.toSet());
    }
}

package dev.once.aop;

import dev.once.OnceFlush;
import dev.once.core.Flusher;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Checks the {@code @OnceFlush} annotations of one class, and turns them into rules. */
final class FlushRules {

    private final Class<?> type;
    private final List<Declared> memoized;
    private final Expressions expressions;
    private final Flusher flusher;

    FlushRules(Class<?> type, List<Declared> declared, Expressions expressions, Flusher flusher) {
        this.type = type;
        this.memoized = declared.stream().filter(each -> each.once() != null).toList();
        this.expressions = expressions;
        this.flusher = flusher;
    }

    /** Checks an annotation now, and returns what makes its rules once the class's recipes exist. */
    Function<List<Recipe>, List<Flushing.Rule>> of(OnceFlush flush, Declared declared, Returns returns, Faults faults) {
        List<String> tags = Policies.tags(flush.tags(), faults);
        Expression key = expressions.parse("key", flush.key(), declared.flushSource(), returns.async() == null, faults);
        if (!flush.method().isEmpty()) {
            checkTarget(flush, faults);
        } else if (!flush.key().isEmpty()) {
            faults.add("key picks an entry of one method, but method is not set", "Name the method");
        }
        return recipes -> {
            List<Flushing.Rule> rules = new ArrayList<>();
            rules.add((owner, call) -> result -> flusher.ofTags(tags));
            List<Recipe> targets = recipes.stream()
                    .filter(each -> each.declared().name().equals(flush.method()))
                    .toList();
            if (!targets.isEmpty() && key != null) {
                targets.forEach(target -> target.flushedByKey(type));
                rules.add(new KeyFlush(key, targets, flusher));
            } else if (!targets.isEmpty()) {
                rules.add((owner, call) ->
                        result -> flusher.ofMethod(owner, targets.get(0).site().method(), Map.of()));
            } else if (tags.isEmpty()) {
                rules.add((owner, call) -> result -> flusher.ofInstance(owner));
            }
            return rules;
        };
    }

    private void checkTarget(OnceFlush flush, Faults faults) {
        List<Declared> targets = memoized.stream()
                .filter(each -> each.name().equals(flush.method()))
                .toList();
        // The class behind an abstract type may add the method. It is checked when the bean is made.
        if (targets.isEmpty() && !Modifier.isAbstract(type.getModifiers())) {
            faults.add(
                    "method must name a @Once method of this bean, but is \"" + flush.method() + "\"",
                    "Use one of "
                            + memoized.stream().map(Declared::name).distinct().toList()
                            + ", or tags to reach another bean");
        }
        if (flush.key().isEmpty() || targets.isEmpty()) {
            return;
        }
        List<Integer> counts = targets.stream()
                .map(each -> Objects.requireNonNull(each.once()).key().isEmpty() ? each.parameterCount() : 1)
                .toList();
        int most = Collections.max(counts);
        if (most != 1) {
            faults.add(
                    "key is matched with one value, but " + flush.method() + " has " + most
                            + " parameters and no key of its own",
                    "Give its @Once a key, or remove key here to flush the whole method");
        }
    }
}

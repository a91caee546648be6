package dev.once.spring.interceptor;

import dev.once.OnceFlush;
import dev.once.core.control.Flusher;
import dev.once.core.support.Warnings;
import dev.once.spring.annotation.AnnotatedMethod;
import dev.once.spring.annotation.BeanDescriptor;
import dev.once.spring.annotation.FaultReporter;
import dev.once.spring.annotation.PolicyResolver;
import dev.once.spring.annotation.ReturnType;
import dev.once.spring.expression.CheckedExpression;
import dev.once.spring.expression.ExpressionChecker;
import dev.once.spring.key.KeyResolver;
import dev.once.spring.key.TagTemplate;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks the {@code @OnceFlush} annotations of one class, and turns them into rules. */
public final class FlushRules {

    private final Class<?> type;
    private final List<AnnotatedMethod> memoized;
    private final ExpressionChecker expressions;

    public FlushRules(Class<?> type, List<AnnotatedMethod> declared, ExpressionChecker expressions) {
        this.type = type;
        this.memoized = declared.stream().filter(each -> each.once() != null).toList();
        this.expressions = expressions;
    }

    public Checked check(OnceFlush flush, AnnotatedMethod declared, ReturnType returns, FaultReporter faults) {
        PolicyResolver.tags(flush.tags(), faults);
        List<TagTemplate> tags = TagTemplate.parse(flush.tags(), declared.flushSource(), expressions, faults);
        CheckedExpression key =
                expressions.parse("key", flush.key(), declared.flushSource(), returns.async() == null, faults);
        if (!flush.method().isEmpty()) {
            checkTarget(flush, faults);
        } else if (!flush.key().isEmpty()) {
            faults.add("key picks an entry of one method, but method is not set", "Name the method");
        }
        return new Checked(type, flush.method(), key, tags, new Warnings(faults.subject()));
    }

    /** One annotation, read and checked. */
    public record Checked(
            Class<?> type, String method, @Nullable CheckedExpression key, List<TagTemplate> tags, Warnings warnings) {

        /** Tells the cluster what it can flush on other nodes, which know an object only if it is a singleton. */
        public void expect(BeanDescriptor bean, Flusher flusher) {
            flusher.expectTags(tags.stream().map(TagTemplate::declared).toList());
            if (bean.kind() == BeanDescriptor.Kind.SINGLETON && (tags.isEmpty() || !method.isEmpty())) {
                flusher.expectSingleton(bean.name(), method);
            }
        }

        /** Its rules, given the memoized methods of its class. */
        public List<FlushInterceptor.Rule> rules(Collection<KeyResolver> memoized, Flusher flusher) {
            List<FlushInterceptor.Rule> rules = new ArrayList<>();
            if (!tags.isEmpty()) {
                rules.add(new TagFlushRule(tags, warnings, flusher));
            }
            List<KeyResolver> targets = memoized.stream()
                    .filter(each -> each.declared().name().equals(method))
                    .toList();
            if (!targets.isEmpty() && key != null) {
                targets.forEach(target -> target.flushedByKey(type));
                rules.add(new KeyFlushRule(key, targets, flusher));
            } else if (!targets.isEmpty()) {
                rules.add((owner, call) -> result ->
                        flusher.ofMethod(owner, targets.get(0).cachedMethod().group()));
            } else if (tags.isEmpty()) {
                rules.add((owner, call) -> result -> flusher.ofInstance(owner));
            }
            return rules;
        }
    }

    private void checkTarget(OnceFlush flush, FaultReporter faults) {
        List<AnnotatedMethod> targets = memoized.stream()
                .filter(each -> each.name().equals(flush.method()))
                .toList();
        // The class behind an abstract type may add the method. It is checked when the bean is made.
        if (targets.isEmpty() && !Modifier.isAbstract(type.getModifiers())) {
            faults.add(
                    "method must name a @Once method of this bean, but is \"" + flush.method() + "\"",
                    "Use one of "
                            + memoized.stream()
                                    .map(AnnotatedMethod::name)
                                    .distinct()
                                    .toList()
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

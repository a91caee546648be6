package dev.once.spring.expression;

import dev.once.OnceException;
import dev.once.core.run.CachedMethod;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.spel.SpelEvaluationException;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.BeanReference;
import org.springframework.expression.spel.ast.InlineList;
import org.springframework.expression.spel.standard.SpelExpression;

/** One checked SpEL attribute of an annotation. */
public final class CheckedExpression {

    private final String subject;
    private final SpelExpression parsed;
    private final @Nullable PropertyChain chain;
    private final Method method;
    private final Map<String, Integer> variables;
    private final EvaluationContext shared;

    CheckedExpression(
            String subject,
            SpelExpression parsed,
            @Nullable PropertyChain chain,
            Method method,
            Map<String, Integer> variables,
            EvaluationContext shared) {
        this.subject = subject;
        this.parsed = parsed;
        this.chain = chain;
        this.method = method;
        this.variables = variables;
        this.shared = shared;
    }

    public boolean isList() {
        return parsed.getAST() instanceof InlineList;
    }

    public boolean usesBeans() {
        return usesBeans(parsed.getAST());
    }

    private static boolean usesBeans(SpelNode node) {
        return node instanceof BeanReference
                || IntStream.range(0, node.getChildCount()).anyMatch(i -> usesBeans(node.getChild(i)));
    }

    public boolean usesResult() {
        return variables.containsValue(CallValues.RESULT);
    }

    /** The value for one call. A failure's message may quote an argument, so it must not be passed on. */
    public @Nullable Object read(@Nullable Object target, @Nullable Object[] arguments, @Nullable Object result) {
        Object value =
                chain == null ? PropertyChain.UNDECIDED : chain.read(new CallValues(target, method, arguments, result));
        return value != PropertyChain.UNDECIDED
                ? value
                : parsed.getValue(new CallEvaluationContext(
                        shared, variables, new CallValues(target, method, arguments, result)));
    }

    /** As {@link #read}. A failure is a {@link OnceException} about the overload. */
    public @Nullable Object value(
            CachedMethod cachedMethod, @Nullable Object target, @Nullable Object[] arguments, @Nullable Object result) {
        try {
            return read(target, arguments, result);
        } catch (RuntimeException e) {
            // Neither SpEL's message nor its cause is passed on: both may quote an argument.
            String reason = e instanceof SpelEvaluationException spel && e.getCause() == null
                    ? spel.getMessageCode().name()
                    : Objects.requireNonNullElse(e.getCause(), e).getClass().getName();
            throw cachedMethod.exception(
                    "could not evaluate " + this + " (" + reason + ")", "Correct it; \"?.\" steps over a null");
        }
    }

    public boolean test(
            CachedMethod cachedMethod, @Nullable Object target, @Nullable Object[] arguments, @Nullable Object result) {
        Object value = value(cachedMethod, target, arguments, result);
        if (value instanceof Boolean answer) {
            return answer;
        }
        throw cachedMethod.exception(
                "got " + (value == null ? "null" : "a " + value.getClass().getName()) + " from " + this,
                "Make it answer true or false");
    }

    @Override
    public String toString() {
        return subject;
    }
}

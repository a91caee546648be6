package dev.once.aop;

import dev.once.core.Site;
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
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpression;

/** One checked SpEL attribute of an annotation. */
final class Expression {

    /** The index that stands for {@code #result} among those of the parameters. */
    static final int RESULT = -1;

    private final String attribute;
    private final SpelExpression parsed;
    private final Method method;
    private final Map<String, Integer> variables;
    private final boolean usesRoot;
    private final EvaluationContext shared;

    /** The parameter's index if the expression is no more than that, which needs no SpEL. */
    private final int onlyParameter;

    Expression(
            String attribute,
            SpelExpression parsed,
            Method method,
            Map<String, Integer> variables,
            boolean usesRoot,
            EvaluationContext shared) {
        this.attribute = attribute;
        this.parsed = parsed;
        this.method = method;
        this.variables = variables;
        this.usesRoot = usesRoot;
        this.shared = shared;
        this.onlyParameter = parsed.getAST() instanceof VariableReference only
                ? variables.getOrDefault(only.toStringAST().substring(1), RESULT)
                : RESULT;
    }

    boolean isList() {
        return parsed.getAST() instanceof InlineList;
    }

    boolean usesBeans() {
        return usesBeans(parsed.getAST());
    }

    private static boolean usesBeans(SpelNode node) {
        return node instanceof BeanReference
                || IntStream.range(0, node.getChildCount()).anyMatch(i -> usesBeans(node.getChild(i)));
    }

    boolean usesResult() {
        return variables.containsValue(RESULT);
    }

    /** The value for one call. A failure is a {@link OnceException} about the site. */
    @Nullable
    Object value(Site site, @Nullable Object target, @Nullable Object[] arguments, @Nullable Object result) {
        if (onlyParameter >= 0) {
            return arguments[onlyParameter];
        }
        try {
            Root root = usesRoot ? new Root(target, method, arguments) : null;
            return parsed.getValue(new CallContext(shared, variables, arguments, result, root));
        } catch (RuntimeException e) {
            // Neither SpEL's message nor its cause is passed on: both may quote an argument.
            String reason = e instanceof SpelEvaluationException spel && e.getCause() == null
                    ? spel.getMessageCode().name()
                    : Objects.requireNonNullElse(e.getCause(), e).getClass().getName();
            throw site.exception(
                    "could not evaluate " + this + " (" + reason + ")", "Correct it; \"?.\" steps over a null");
        }
    }

    boolean test(Site site, @Nullable Object target, @Nullable Object[] arguments, @Nullable Object result) {
        Object value = value(site, target, arguments, result);
        if (value instanceof Boolean answer) {
            return answer;
        }
        throw site.exception(
                "got " + (value == null ? "null" : "a " + value.getClass().getName()) + " from " + this,
                "Make it answer true or false");
    }

    @Override
    public String toString() {
        return attribute + " = \"" + parsed.getExpressionString() + "\"";
    }
}

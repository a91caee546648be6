package dev.once.spring.expression;

import dev.once.OnceException;
import dev.once.core.run.Loader;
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
public final class CheckedExpression {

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

    CheckedExpression(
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
        return variables.containsValue(RESULT);
    }

    /** The value for one call. A failure is a {@link OnceException} about the overload. */
    public @Nullable Object value(
            Loader loader, @Nullable Object target, @Nullable Object[] arguments, @Nullable Object result) {
        if (onlyParameter >= 0) {
            return arguments[onlyParameter];
        }
        try {
            ExpressionRoot root = usesRoot ? new ExpressionRoot(target, method, arguments) : null;
            return parsed.getValue(new CallEvaluationContext(shared, variables, arguments, result, root));
        } catch (RuntimeException e) {
            // Neither SpEL's message nor its cause is passed on: both may quote an argument.
            String reason = e instanceof SpelEvaluationException spel && e.getCause() == null
                    ? spel.getMessageCode().name()
                    : Objects.requireNonNullElse(e.getCause(), e).getClass().getName();
            throw loader.exception(
                    "could not evaluate " + this + " (" + reason + ")", "Correct it; \"?.\" steps over a null");
        }
    }

    public boolean test(Loader loader, @Nullable Object target, @Nullable Object[] arguments, @Nullable Object result) {
        Object value = value(loader, target, arguments, result);
        if (value instanceof Boolean answer) {
            return answer;
        }
        throw loader.exception(
                "got " + (value == null ? "null" : "a " + value.getClass().getName()) + " from " + this,
                "Make it answer true or false");
    }

    @Override
    public String toString() {
        return attribute + " = \"" + parsed.getExpressionString() + "\"";
    }
}

package dev.once.spring.expression;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.Expression;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.NullLiteral;
import org.springframework.expression.spel.ast.OpEQ;
import org.springframework.expression.spel.ast.OpNE;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpressionParser;

/**
 * The one form that is compiled: a variable and its properties, such as {@code #order.sku}, perhaps compared with null.
 *
 * <p>SpEL's compiler keeps the types, overloads and conversions that it saw last, so compiled code can answer otherwise
 * than the interpreter. Which member a property names depends only on the class of its object. So each step is compiled
 * apart for each class, and is given no other.
 */
final class PropertyChain {

    /** The answer where only the interpreter knows. */
    static final Object UNDECIDED = new Object();

    /** Further classes at one step are interpreted, so that generated ones cannot pile up. */
    private static final int MAX_CLASSES = 16;

    private final int variable;
    private final Step[] steps;
    private final Answer answer;

    private enum Answer {
        VALUE,
        IS_NULL,
        IS_NOT_NULL
    }

    private PropertyChain(int variable, Step[] steps, Answer answer) {
        this.variable = variable;
        this.steps = steps;
        this.answer = answer;
    }

    /** The chain, or {@code null} for an expression of any other form. */
    static @Nullable PropertyChain of(SpelNode whole, Map<String, Integer> variables, SpelExpressionParser compiling) {
        boolean compared = (whole instanceof OpEQ || whole instanceof OpNE) && whole.getChild(1) instanceof NullLiteral;
        SpelNode chain = compared ? whole.getChild(0) : whole;
        SpelNode first = chain instanceof CompoundExpression ? chain.getChild(0) : chain;
        Integer variable = first instanceof VariableReference
                ? variables.get(first.toStringAST().substring(1))
                : null;
        if (variable == null) {
            return null;
        }
        Step[] steps = new Step[Math.max(0, chain.getChildCount() - 1)];
        for (int i = 0; i < steps.length; i++) {
            if (!(chain.getChild(i + 1) instanceof PropertyOrFieldReference property)) {
                return null;
            }
            steps[i] = new Step(property.getName(), property.isNullSafe(), compiling);
        }
        Answer comparison = whole instanceof OpEQ ? Answer.IS_NULL : Answer.IS_NOT_NULL;
        return new PropertyChain(variable, steps, compared ? comparison : Answer.VALUE);
    }

    @Nullable
    Object read(CallValues call) {
        Object value = call.get(variable);
        for (Step step : steps) {
            if (value != null || !step.nullSafe) {
                Expression reader = value == null ? null : step.readerOf(value.getClass());
                if (reader == null) {
                    return UNDECIDED;
                }
                value = reader.getValue(value);
            }
        }
        if (answer == Answer.VALUE) {
            return value;
        }
        return (value == null) == (answer == Answer.IS_NULL);
    }

    private record Reader(Class<?> type, Expression expression) {}

    private static final class Step {

        private final String name;
        private final boolean nullSafe;
        private final SpelExpressionParser compiling;

        /** Nearly always one, so a scan beats a map. One that is lost in a race is made again. */
        private volatile Reader[] readers = {};

        Step(String name, boolean nullSafe, SpelExpressionParser compiling) {
            this.name = name;
            this.nullSafe = nullSafe;
            this.compiling = compiling;
        }

        @Nullable
        Expression readerOf(Class<?> type) {
            Reader[] known = readers;
            for (Reader reader : known) {
                if (reader.type() == type) {
                    return reader.expression();
                }
            }
            // SpEL looks into a Class and an Optional, so their own class does not decide which member is read.
            if (type == Class.class || type == Optional.class || known.length == MAX_CLASSES) {
                return null;
            }
            Reader[] more = Arrays.copyOf(known, known.length + 1);
            more[known.length] = new Reader(type, compiling.parseRaw("#root." + name));
            readers = more;
            return more[known.length].expression();
        }
    }
}

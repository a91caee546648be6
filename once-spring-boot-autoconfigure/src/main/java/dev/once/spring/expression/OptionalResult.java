package dev.once.spring.expression;

import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.core.ResolvableType;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.MethodReference;
import org.springframework.expression.spel.ast.OpEQ;
import org.springframework.expression.spel.ast.OpNE;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * {@code #result} is what an {@code Optional} holds, as under {@code @Cacheable}. This finds the places that mean the
 * {@code Optional} itself, such as {@code #result.isPresent()}, and gives them a variable of their own.
 */
final class OptionalResult {

    static final String VARIABLE = "result$asReturned";

    private static final Set<String> PRESENCE = Set.of("isEmpty()", "empty", "isPresent()", "present");

    private OptionalResult() {}

    /** The text of an expression, with {@link #VARIABLE} in those places. */
    static String rename(String text, SpelNode whole) {
        StringBuilder renamed = new StringBuilder(text);
        Stream<SpelNode> places = isAboutOptionals(whole)
                ? nodes(whole).filter(OptionalResult::isResult)
                : Stream.concat(
                        chainsOnResult(whole)
                                .filter(chain -> isMemberOfOptional(chain.getChild(1)))
                                .map(chain -> chain.getChild(0)),
                        nullGuards(whole));
        places.sorted(Comparator.comparingInt(SpelNode::getStartPosition).reversed())
                .forEach(place -> renamed.replace(place.getStartPosition(), place.getEndPosition(), "#" + VARIABLE));
        return renamed.toString();
    }

    /** Whether {@code #result.isEmpty()} asks the {@code Optional}, where {@code @Cacheable} would ask what it holds. */
    static boolean hidesIsEmpty(SpelNode whole, Method method) {
        ResolvableType returned = ResolvableType.forMethodReturnType(method);
        return returned.toClass() == Optional.class
                && ClassUtils.hasMethod(returned.getGeneric(0).toClass(), "isEmpty")
                && chainsOnResult(whole)
                        .anyMatch(chain -> List.of("isEmpty()", "empty")
                                .contains(chain.getChild(1).toStringAST()));
    }

    /** True for {@code #result == T(java.util.Optional).empty()}, and false where the expression wraps the result itself. */
    private static boolean isAboutOptionals(SpelNode whole) {
        String text = whole.toStringAST();
        return text.contains("T(java.util.Optional)") && !text.contains("ofNullable(#result");
    }

    /** In {@code #result != null && #result.isEmpty()}, the comparison only guards the question that follows. */
    private static Stream<SpelNode> nullGuards(SpelNode whole) {
        boolean asksPresence = chainsOnResult(whole)
                        .anyMatch(chain -> PRESENCE.contains(chain.getChild(1).toStringAST()))
                && chainsOnResult(whole).allMatch(chain -> isMemberOfOptional(chain.getChild(1)));
        return nodes(whole)
                .filter(node -> asksPresence && (node instanceof OpEQ || node instanceof OpNE))
                .flatMap(comparison -> Stream.of(comparison.getChild(0), comparison.getChild(1)))
                .filter(OptionalResult::isResult);
    }

    private static boolean isMemberOfOptional(SpelNode step) {
        if (step instanceof PropertyOrFieldReference property) {
            String suffix = StringUtils.capitalize(property.getName());
            return Stream.of(property.getName(), "is" + suffix, "get" + suffix).anyMatch(name -> has(name, 0));
        }
        return step instanceof MethodReference call && has(call.getName(), call.getChildCount());
    }

    private static boolean has(String name, int parameters) {
        return Stream.of(Optional.class.getMethods())
                .anyMatch(method -> method.getName().equals(name) && method.getParameterCount() == parameters);
    }

    private static Stream<SpelNode> chainsOnResult(SpelNode whole) {
        return nodes(whole).filter(node -> node instanceof CompoundExpression && isResult(node.getChild(0)));
    }

    private static boolean isResult(SpelNode node) {
        return node instanceof VariableReference && node.toStringAST().equals("#result");
    }

    private static Stream<SpelNode> nodes(SpelNode node) {
        return Stream.concat(
                Stream.of(node),
                IntStream.range(0, node.getChildCount())
                        .mapToObj(node::getChild)
                        .flatMap(OptionalResult::nodes));
    }
}

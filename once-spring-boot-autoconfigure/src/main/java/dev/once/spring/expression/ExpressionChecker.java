package dev.once.spring.expression;

import dev.once.spring.annotation.FaultReporter;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.expression.BeanFactoryResolver;
import org.springframework.core.DefaultParameterNameDiscoverer;
import org.springframework.core.KotlinDetector;
import org.springframework.core.ParameterNameDiscoverer;
import org.springframework.expression.ExpressionException;
import org.springframework.expression.spel.SpelCompilerMode;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.SpelParserConfiguration;
import org.springframework.expression.spel.ast.Assign;
import org.springframework.expression.spel.ast.BeanReference;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.FunctionReference;
import org.springframework.expression.spel.ast.Indexer;
import org.springframework.expression.spel.ast.InlineMap;
import org.springframework.expression.spel.ast.MethodReference;
import org.springframework.expression.spel.ast.Projection;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.Selection;
import org.springframework.expression.spel.ast.TypeReference;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.expression.spel.support.StandardTypeLocator;

/** Parses expressions and checks their names. SpEL reads an unknown variable as null, which would make all keys equal. */
public final class ExpressionChecker {

    private static final Pattern POSITION = Pattern.compile("[pa](\\d{1,3})");

    private final ParameterNameDiscoverer parameterNames = new DefaultParameterNameDiscoverer();
    private final StandardEvaluationContext shared = new StandardEvaluationContext();
    private final SpelExpressionParser parser;
    private final SpelExpressionParser compiling;
    private final BeanFactory beans;

    public ExpressionChecker(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
        parser =
                new SpelExpressionParser(new SpelParserConfiguration(SpelCompilerMode.OFF, beans.getBeanClassLoader()));
        compiling = new SpelExpressionParser(
                new SpelParserConfiguration(SpelCompilerMode.MIXED, beans.getBeanClassLoader()));
        shared.setBeanResolver(new BeanFactoryResolver(beans));
        shared.setTypeLocator(new StandardTypeLocator(beans.getBeanClassLoader()));
    }

    /** The expression, or {@code null} if it is empty or cannot be parsed. */
    public @Nullable CheckedExpression parse(
            String attribute, String text, Method method, boolean withResult, FaultReporter faults) {
        if (text.isEmpty()) {
            return null;
        }
        String subject = attribute + " = \"" + text + "\"";
        try {
            SpelExpression parsed = parser.parseRaw(text);
            Check check = new Check(subject, method, withResult, faults);
            check.visit(parsed.getAST(), true);
            if (check.variables.containsValue(CallValues.RESULT)) {
                if (OptionalResult.hidesIsEmpty(parsed.getAST(), method)) {
                    faults.warn(subject + " asks whether the Optional is empty, not what it holds. Write "
                            + "#result == null for the first, and #result.get().isEmpty() for the second");
                }
                parsed = parser.parseRaw(OptionalResult.rename(text, parsed.getAST()));
                check.variables.put(OptionalResult.VARIABLE, CallValues.RESULT_AS_RETURNED);
            }
            PropertyChain chain = PropertyChain.of(parsed.getAST(), check.variables, compiling);
            return new CheckedExpression(subject, parsed, chain, method, check.variables, shared);
        } catch (ExpressionException | IllegalArgumentException | IllegalStateException e) {
            faults.add(subject + " must be valid SpEL, but is not (" + e.getMessage() + ")", "Correct it");
            return null;
        }
    }

    /** One pass over one expression's tree. */
    private final class Check {

        private final Map<String, Integer> variables = new HashMap<>();
        private final String subject;
        private final Method method;
        private final boolean withResult;
        private final FaultReporter faults;

        Check(String subject, Method method, boolean withResult, FaultReporter faults) {
            this.subject = subject;
            this.method = method;
            this.withResult = withResult;
            this.faults = faults;
        }

        /** {@code onRoot} says whether a bare name here would be looked up on the root object. */
        void visit(SpelNode node, boolean onRoot) {
            String text = node.toStringAST();
            if (node instanceof VariableReference) {
                variable(text.substring(1));
            } else if (node instanceof PropertyOrFieldReference property && onRoot) {
                if (!ExpressionRoot.PROPERTIES.contains(property.getName())) {
                    faults.add(
                            subject + " has the bare name " + text,
                            "Write #" + text + " for a parameter, or '" + text + "' for text");
                }
            } else if ((node instanceof MethodReference && onRoot) || node instanceof FunctionReference) {
                faults.add(
                        subject + " calls " + text + " on nothing",
                        "Call it on a parameter, on #root.target or on T(a.Class)");
            } else if (node instanceof Assign) {
                faults.add(subject + " assigns a value", "Compare with ==");
            } else if (node instanceof BeanReference
                    && !beans.containsBean(text.substring(1).replace("'", ""))) {
                faults.add(subject + " names the bean " + text + ", which does not exist", "Correct the name");
            } else if (node instanceof TypeReference) {
                parser.parseRaw(text).getValue(shared);
            }
            visitChildren(node, onRoot);
        }

        private void visitChildren(SpelNode node, boolean onRoot) {
            for (int i = 0; i < node.getChildCount(); i++) {
                SpelNode child = node.getChild(i);
                boolean isStep = node instanceof CompoundExpression && i > 0;
                boolean isMapKey = node instanceof Indexer || (node instanceof InlineMap && i % 2 == 0);
                boolean isPerElement = node instanceof Selection || node instanceof Projection;

                visit(child, onRoot && !isStep && !isMapKey && !isPerElement);
            }
        }

        private void variable(String name) {
            int count = method.getParameterCount() - (KotlinDetector.isSuspendingFunction(method) ? 1 : 0);
            @Nullable String[] discovered = parameterNames.getParameterNames(method);
            List<@Nullable String> names =
                    discovered == null ? List.of() : Arrays.asList(discovered).subList(0, count);
            Matcher position = POSITION.matcher(name);
            if (name.equals("root") || name.equals("this")) {
                variables.put(name, CallValues.ROOT);
            } else if (name.equals("result") && withResult) {
                variables.put(name, CallValues.RESULT);
            } else if (names.contains(name)) {
                variables.put(name, names.indexOf(name));
            } else if (position.matches() && Integer.parseInt(position.group(1)) < count) {
                variables.put(name, Integer.parseInt(position.group(1)));
            } else if (name.equals("result")) {
                faults.add(subject + " names #result, which is not known at that point", "Use the parameters");
            } else if (discovered == null && count > 0 && !position.matches()) {
                faults.add(
                        subject + " names #" + name + ", but the class was compiled without parameter names",
                        "Compile with -parameters, or write #p0 for the first parameter");
            } else {
                faults.add(
                        subject + " names #" + name + ", which is no parameter",
                        count == 0 ? "The method has none" : "Use one of " + names + ", or #p0 to #p" + (count - 1));
            }
        }
    }
}

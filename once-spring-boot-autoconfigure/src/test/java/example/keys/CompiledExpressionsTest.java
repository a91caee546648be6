package example.keys;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.core.run.CachedMethod;
import dev.once.spring.annotation.FaultReporter;
import dev.once.spring.expression.CheckedExpression;
import dev.once.spring.expression.ExpressionChecker;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.mockito.Mockito;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.util.ClassUtils;

/** Each expression is made busy with one pair of arguments, so that it may be compiled, and then gets all the others. */
public class CompiledExpressionsTest {

    private static final int PAST_THE_COMPILE_THRESHOLD = 110;
    private static final String FAILS = "fails";

    public record Box(Object id) {}

    public record Counted(int id) {}

    record Hidden(long id) {}

    public static class Field {
        public Object id = "field";
    }

    public static class Getter extends Field {
        public Object getId() {
            return "getter";
        }
    }

    public static class Constant {
        public static Object id = "first constant";
    }

    public static class OtherConstant {
        public static Object id = "second constant";
    }

    private static final List<Object> VALUES = Arrays.asList(
            null,
            2,
            2.5,
            4_294_967_298L,
            new BigDecimal("2.0"),
            "2",
            "",
            new Box(2),
            new Box(2.5),
            new Box(null),
            new Box(new Field()),
            new Box(new Getter()),
            new Box(Optional.of(new Box(3))),
            new Counted(2),
            new Hidden(2),
            new Field(),
            new Getter(),
            new Constant(),
            Constant.class,
            OtherConstant.class,
            Optional.empty(),
            Optional.of(new Counted(3)),
            new HashMap<>(Map.of("id", 2, 2, "int")),
            new HashMap<>(Map.of("id", 2.5, 2L, "long")),
            new ArrayList<>(List.of(1, 2.5, "3")));

    public void call(Object a, Object b) {}

    @Provide
    Arbitrary<String> chains() {
        return Combinators.combine(
                        Arbitraries.of(".id", "?.id").list().ofMaxSize(2), Arbitraries.of("", " == null", " != null"))
                .as((steps, end) -> "#a" + String.join("", steps) + end);
    }

    @Provide
    Arbitrary<String> operations() {
        return Combinators.combine(
                        Arbitraries.of("#a", "#a.id", "#a?.id", "#a['id']", "#a[#b]", "#a.toString()", "#a?.class"),
                        Arbitraries.of("", " * 100", " + #b", " == #b", " > 2", " ?: #b", " + ':' + #b.id"))
                .as(String::concat);
    }

    @Provide
    Arbitrary<Object> values() {
        return Arbitraries.integers().between(0, VALUES.size() - 1).map(VALUES::get);
    }

    @Property(seed = "1", tries = 400)
    void chainGivesWhatTheInterpreterGives(@ForAll("chains") String text, @ForAll("values") Object busy) {
        compare(text, busy, 2);
    }

    @Property(seed = "1", tries = 400)
    void operationGivesWhatTheInterpreterGives(
            @ForAll("operations") String text, @ForAll("values") Object busy, @ForAll("values") Object b) {
        compare(text, busy, b);
    }

    private void compare(String text, Object busy, Object b) {
        Method method = ClassUtils.getMethod(getClass(), "call", Object.class, Object.class);
        CachedMethod cachedMethod = Mockito.mock(CachedMethod.class, any -> {
            throw new IllegalStateException(FAILS);
        });
        for (Object a : VALUES) {
            // One failure sends compiled SpEL back to the interpreter, so each value meets an expression that is still
            // busy.
            CheckedExpression checked = new ExpressionChecker(new DefaultListableBeanFactory())
                    .parse("key", text, method, false, new FaultReporter(new ArrayList<>(), "call"));
            Supplier<Object> warmUp = () -> checked.value(cachedMethod, this, new Object[] {busy, b}, null);
            int calls = 0;
            while (calls < PAST_THE_COMPILE_THRESHOLD && !FAILS.equals(outcome(warmUp))) {
                calls++;
            }

            assertThat(outcome(() -> checked.value(cachedMethod, this, new Object[] {a, b}, null)))
                    .as("with %s", a)
                    .isEqualTo(outcome(() -> interpret(text, a, b)));
        }
    }

    private static Object interpret(String text, Object a, Object b) {
        StandardEvaluationContext context = new StandardEvaluationContext();
        context.setVariable("a", a);
        context.setVariable("b", b);
        return new SpelExpressionParser().parseRaw(text).getValue(context);
    }

    private static Object outcome(Supplier<Object> evaluation) {
        try {
            return evaluation.get();
        } catch (RuntimeException e) {
            return FAILS;
        }
    }
}

package dev.once.test;

import dev.once.spring.advice.TestDoubles;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.TestExecutionListener;
import org.springframework.test.context.bean.override.BeanOverride;
import org.springframework.util.ReflectionUtils;

/** Makes each Spring test start with its own context's switches and no other test's results, and fails one in which a checked hit was wrong. */
public final class OnceTestExecutionListener implements TestExecutionListener, Ordered {

    /**
     * The bean that a context has for this, unless {@code once.test.reset} is false.
     *
     * @param enter makes this context the one that governs {@code Memo}
     * @param flush forgets all results
     * @param all forgets all results, and puts the switches back
     * @param leave switches back on what this context switched off for {@code Memo}
     */
    public record Reset(Runnable enter, Runnable flush, Runnable all, Runnable leave) {

        public static final Reset NONE = new Reset(() -> {}, () -> {}, () -> {}, () -> {});
    }

    /** The bean that tells of wrong hits under {@code once.test.verify}. They are collected, since the application may swallow an exception. */
    @FunctionalInterface
    public interface Differences {

        /** Those since the last call, each as a message. */
        List<String> take();
    }

    /** Callbacks after a test run in reverse, so this follows the test's transaction and precedes a dirty context's end. */
    @Override
    public int getOrder() {
        return 3500;
    }

    @Override
    public void beforeTestMethod(TestContext test) {
        apply(test, Reset::enter);
        // A warm-up at start-up has stored what the mocks said before any test stubbed them.
        if (overridesBeans(test.getTestClass())
                || contexts(test).stream().anyMatch(OnceTestExecutionListener::hasMocks)) {
            apply(test, Reset::flush);
        }
    }

    @Override
    public void afterTestMethod(TestContext test) {
        apply(test, Reset::all);
        apply(test, Reset::leave);
        List<String> differences = contexts(test).stream()
                .flatMap(context -> context.getBeansOfType(Differences.class, false, false).values().stream())
                .flatMap(each -> each.take().stream())
                .distinct()
                .toList();
        if (!differences.isEmpty()) {
            throw new AssertionError(
                    "Once would have served a wrong result in this test:\n  - " + String.join("\n  - ", differences));
        }
    }

    @Override
    public void afterTestClass(TestContext test) {
        afterTestMethod(test);
    }

    /** A {@code @TestBean} need not be a mock. */
    private static boolean overridesBeans(Class<?> type) {
        AtomicBoolean found = new AtomicBoolean();
        ReflectionUtils.doWithFields(
                type,
                field -> found.set(true),
                field -> MergedAnnotations.from(field).isPresent(BeanOverride.class));
        return found.get()
                || (TestContextAnnotationUtils.searchEnclosingClass(type) && overridesBeans(type.getEnclosingClass()));
    }

    /** Asks the beans themselves, since a mock can be declared in many ways. */
    private static boolean hasMocks(ApplicationContext context) {
        if (!(context instanceof ConfigurableApplicationContext configurable)) {
            return false;
        }
        ConfigurableListableBeanFactory beans = configurable.getBeanFactory();
        return beans.getBeansOfType(TestDoubles.class, false, false).values().stream()
                .anyMatch(doubles -> Stream.of(beans.getSingletonNames())
                        .flatMap(name -> Stream.ofNullable(beans.getSingleton(name)))
                        .anyMatch(doubles::isDouble));
    }

    private static void apply(TestContext test, Function<Reset, Runnable> action) {
        for (ApplicationContext context : contexts(test)) {
            context.getBeansOfType(Reset.class, false, false)
                    .values()
                    .forEach(reset -> action.apply(reset).run());
        }
    }

    /** Parents first, so that the test's own context has the last word. */
    private static Collection<ApplicationContext> contexts(TestContext test) {
        Deque<ApplicationContext> all = new ArrayDeque<>();
        // Asking for a context that is not there would start one.
        if (test.hasApplicationContext()) {
            for (ApplicationContext each = test.getApplicationContext(); each != null; each = each.getParent()) {
                all.addFirst(each);
            }
        }
        return all;
    }
}

package dev.once.test;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestExecutionListener;
import org.springframework.test.context.bean.override.BeanOverride;
import org.springframework.util.ReflectionUtils;

/** Flushes Once and restores its switches after each Spring test, unless {@code once.test.reset} is false. */
public final class OnceTestExecutionListener implements TestExecutionListener, Ordered {

    /** The bean that a context has for this. */
    public record Reset(Runnable flush, Runnable all) {}

    /** Callbacks after a test run in reverse, so this follows the test's transaction and precedes a dirty context's end. */
    @Override
    public int getOrder() {
        return 3500;
    }

    /** A warm-up at start-up has stored what the mocks said before any test stubbed them. */
    @Override
    public void beforeTestMethod(TestContext test) {
        AtomicBoolean mocks = new AtomicBoolean();
        ReflectionUtils.doWithFields(
                test.getTestClass(),
                field -> mocks.set(true),
                field -> MergedAnnotations.from(field).isPresent(BeanOverride.class));
        if (mocks.get()) {
            apply(test, Reset::flush);
        }
    }

    @Override
    public void afterTestMethod(TestContext test) {
        apply(test, Reset::all);
    }

    @Override
    public void afterTestClass(TestContext test) {
        apply(test, Reset::all);
    }

    private static void apply(TestContext test, Function<Reset, Runnable> action) {
        // Asking for a context that is not there would start one.
        if (test.hasApplicationContext()) {
            for (ApplicationContext each = test.getApplicationContext(); each != null; each = each.getParent()) {
                each.getBeansOfType(Reset.class, false, false)
                        .values()
                        .forEach(reset -> action.apply(reset).run());
            }
        }
    }
}

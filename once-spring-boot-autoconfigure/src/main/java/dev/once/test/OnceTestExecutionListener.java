package dev.once.test;

import org.springframework.context.ApplicationContext;
import org.springframework.core.Ordered;
import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestExecutionListener;

/** Flushes Once and restores its switches after each Spring test, unless {@code once.test.reset} is false. */
public final class OnceTestExecutionListener implements TestExecutionListener, Ordered {

    /** The bean that a context has for this. */
    public record Reset(Runnable action) {}

    /** Callbacks after a test run in reverse, so this follows the test's transaction and precedes a dirty context's end. */
    @Override
    public int getOrder() {
        return 3500;
    }

    @Override
    public void afterTestMethod(TestContext test) {
        reset(test);
    }

    @Override
    public void afterTestClass(TestContext test) {
        reset(test);
    }

    private static void reset(TestContext test) {
        // Asking for a context that is not there would start one.
        if (test.hasApplicationContext()) {
            for (ApplicationContext each = test.getApplicationContext(); each != null; each = each.getParent()) {
                each.getBeansOfType(Reset.class, false, false)
                        .values()
                        .forEach(reset -> reset.action().run());
            }
        }
    }
}

package dev.once.test;

import dev.once.core.control.GlobalRegistry;
import dev.once.function.Memo;
import java.util.Set;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Keeps the results of {@code Memo.once} and its switches from passing between JUnit tests:
 * {@code @ExtendWith(OnceExtension.class)}. It needs no Spring, and Spring tests do not need it.
 *
 * @since 0.1.0
 */
public final class OnceExtension implements BeforeEachCallback, AfterEachCallback {

    private static final ExtensionContext.Namespace NAMESPACE = ExtensionContext.Namespace.create(OnceExtension.class);

    @Override
    public void beforeEach(ExtensionContext context) {
        Set<String> off = GlobalRegistry.METHODS.switchedOff();
        context.getStore(NAMESPACE).put(Runnable.class, (Runnable) () -> GlobalRegistry.METHODS.restore(off));
        Memo.cache().flush();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        Runnable restore = context.getStore(NAMESPACE).remove(Runnable.class, Runnable.class);
        if (restore != null) {
            restore.run();
        }
        Memo.cache().flush();
    }
}

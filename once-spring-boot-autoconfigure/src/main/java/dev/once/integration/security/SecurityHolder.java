package dev.once.integration.security;

import dev.once.core.support.BackgroundThreads;
import dev.once.core.support.Log;
import java.lang.reflect.Field;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.ReflectionUtils;

/** Finds where the application keeps its security context, and whether each thread has its own. */
final class SecurityHolder {
    private record Probed(SecurityContextHolderStrategy strategy, boolean perThread) {}

    private static final String INHERITABLE =
            "org.springframework.security.core.context.InheritableThreadLocalSecurityContextHolderStrategy";

    private final ListableBeanFactory beans;
    private volatile @Nullable SecurityContextHolderStrategy bean;
    private volatile boolean searched;
    private volatile @Nullable Probed probed;

    SecurityHolder(ListableBeanFactory beans) {
        this.beans = beans;
    }

    /** An application's own strategy bean replaces the static holder, as it does for Spring Security. */
    SecurityContextHolderStrategy strategy() {
        if (!searched) {
            boolean exists = BeanFactoryUtils.beanNamesForTypeIncludingAncestors(
                                    beans, SecurityContextHolderStrategy.class, true, false)
                            .length
                    > 0;
            bean = exists
                    ? beans.getBeanProvider(SecurityContextHolderStrategy.class).getIfUnique()
                    : null;
            searched = true;
        }
        SecurityContextHolderStrategy own = bean;
        return own != null ? own : SecurityContextHolder.getContextHolderStrategy();
    }

    /** Whether setting a context here leaves other threads alone. A strategy may wrap another, so it is tried out. */
    boolean isPerThread(SecurityContextHolderStrategy strategy) {
        Probed known = probed;
        if (known == null || known.strategy() != strategy) {
            SecurityContext here = strategy.getContext();
            boolean perThread = CompletableFuture.supplyAsync(
                            () -> strategy.getContext() != here,
                            task -> BackgroundThreads.threads("once-probe")
                                    .newThread(task)
                                    .start())
                    .exceptionally(failure -> false)
                    .join();
            known = new Probed(strategy, perThread);
            probed = known;
            if (!perThread) {
                Log.warn("Spring Security's context is not per thread here ("
                        + strategy.getClass().getName() + "), so Once cannot see a "
                        + "method read the user. Give each method that does varyBy = \"principal\"");
            }
        }
        return known.perThread();
    }

    /**
     * Whether this thread has no context, under the strategy that passes one on to child threads. Asking for it would then
     * make one that they all share. No API tells.
     */
    static boolean hasNoneToInherit(SecurityContextHolderStrategy strategy) {
        Field field = strategy.getClass().getName().equals(INHERITABLE)
                ? ReflectionUtils.findField(strategy.getClass(), "contextHolder", ThreadLocal.class)
                : null;
        return field != null
                && field.trySetAccessible()
                && ReflectionUtils.getField(field, null) instanceof ThreadLocal<?> held
                && held.get() == null;
    }
}

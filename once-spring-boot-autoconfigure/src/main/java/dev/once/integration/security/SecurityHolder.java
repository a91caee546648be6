package dev.once.integration.security;

import dev.once.core.spi.VaryByResolver;
import dev.once.core.support.BackgroundThreads;
import dev.once.core.support.Log;
import java.lang.reflect.Field;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.util.ReflectionUtils;

/** Watches the contexts of one holder strategy. Where it cannot be sure to see a read of the user, it counts one. */
final class SecurityHolder {

    private enum Trust {
        UNTRIED,
        /** It gives each thread the context that this thread has set. */
        WATCHABLE,
        UNWATCHABLE
    }

    private static final String BUILT_IN = "org.springframework.security.core.context.";

    private final SecurityContextHolderStrategy strategy;

    /** Whether it is Spring Security's default, which need not be checked. */
    private final boolean standard;

    /** Where the strategy that passes a context on to child threads keeps it. */
    private final @Nullable ThreadLocal<?> inheritable;

    private volatile Trust trust;

    SecurityHolder(SecurityContextHolderStrategy strategy) {
        String type = strategy.getClass().getName();
        Field field = type.equals(BUILT_IN + "InheritableThreadLocalSecurityContextHolderStrategy")
                ? ReflectionUtils.findField(strategy.getClass(), "contextHolder", ThreadLocal.class)
                : null;
        this.strategy = strategy;
        this.standard = type.equals(BUILT_IN + "ThreadLocalSecurityContextHolderStrategy");
        this.inheritable = field != null && field.trySetAccessible()
                ? (ThreadLocal<?>) ReflectionUtils.getField(field, null)
                : null;
        this.trust = standard ? Trust.WATCHABLE : Trust.UNTRIED;
    }

    SecurityContextHolderStrategy strategy() {
        return strategy;
    }

    /** This thread's context, which is no stand-in. */
    @Nullable
    SecurityContext peek() {
        return hasNoneToInherit() ? null : WatchedSecurityContext.unwatched(strategy.getContext());
    }

    /** Asking for a context would then make one that all child threads share. No API tells. */
    private boolean hasNoneToInherit() {
        return inheritable != null && inheritable.get() == null;
    }

    /** Gives a user to a thread of Once's own, until the returned action is run. */
    Runnable lend(@Nullable Authentication user, @Nullable SecurityContext callers) {
        if (!isWatchable()) {
            return VaryByResolver.NOTHING;
        }
        SecurityContext original = strategy.getContext();
        if (callers != null && !WatchedSecurityContext.canStandInFor(callers)) {
            strategy.setContext(callers);
        } else {
            SecurityContext own = strategy.createEmptyContext();
            own.setAuthentication(user);
            strategy.setContext(own);
        }
        return () -> strategy.setContext(original);
    }

    /** As {@link VaryByResolver#watchThread}. */
    Runnable watch(Runnable onRead, boolean nested) {
        boolean made = hasNoneToInherit();
        SecurityContext original;
        try {
            original = strategy.getContext();
        } catch (RuntimeException e) {
            // The body cannot read the user either.
            return VaryByResolver.NOTHING;
        }
        if (!WatchedSecurityContext.canStandInFor(original) || !isWatchable()) {
            onRead.run();
            return made ? () -> putBack(original, true) : VaryByResolver.NOTHING;
        }
        SecurityContext standIn =
                new WatchedSecurityContext(nested ? WatchedSecurityContext.unwatched(original) : original, onRead);
        strategy.setContext(standIn);
        if (!standard && strategy.getContext() != standIn) {
            withdraw(original);
            onRead.run();
            return VaryByResolver.NOTHING;
        }
        return () -> {
            if (strategy.getContext() == standIn) {
                putBack(original, made);
            } else {
                // What the body has set stays, so a surrounding run is blind from here on too.
                onRead.run();
                WatchedSecurityContext.countRead(original);
            }
        };
    }

    private void putBack(SecurityContext original, boolean made) {
        if (made && original.getAuthentication() == null) {
            strategy.clearContext();
        } else {
            strategy.setContext(original);
        }
    }

    /** The original may have come from elsewhere, such as a session. Set here, it would stay on a pooled thread. */
    private void withdraw(SecurityContext original) {
        distrust("does not return the context that was set");
        strategy.clearContext();
        if (strategy.getContext().getAuthentication() != original.getAuthentication()) {
            strategy.setContext(original);
        }
    }

    /** A strategy may wrap another, so whether it leaves other threads alone is tried out. */
    private boolean isWatchable() {
        if (trust == Trust.UNTRIED) {
            SecurityContext here = strategy.getContext();
            boolean perThread = CompletableFuture.supplyAsync(
                            () -> strategy.getContext() != here,
                            task -> BackgroundThreads.threads("once-probe")
                                    .newThread(task)
                                    .start())
                    .exceptionally(failure -> false)
                    .join();
            if (perThread) {
                trust = Trust.WATCHABLE;
            } else {
                distrust("is not per thread");
            }
        }
        return trust == Trust.WATCHABLE;
    }

    private synchronized void distrust(String reason) {
        if (trust != Trust.UNWATCHABLE) {
            trust = Trust.UNWATCHABLE;
            Log.warn("Spring Security's context holder (" + strategy.getClass().getName() + ") " + reason
                    + ", so Once cannot see a method read the user, and assumes that each one does. Say sharedAcross = "
                    + "\"principal\" where the result is the same for all");
        }
    }
}

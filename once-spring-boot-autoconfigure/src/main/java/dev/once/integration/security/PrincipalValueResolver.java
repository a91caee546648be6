package dev.once.integration.security;

import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** {@code "principal"}: the user of the thread, or of a subscriber's context. */
public final class PrincipalValueResolver implements VaryByResolver, BeanFactoryAware {
    private final UserKeys keys = new UserKeys();
    private @Nullable SecurityHolder holder;

    @Override
    public void setBeanFactory(BeanFactory beans) {
        holder = new SecurityHolder((ListableBeanFactory) beans);
    }

    @Override
    public String name() {
        return "principal";
    }

    @Override
    public boolean isBuiltIn() {
        return true;
    }

    @Override
    public Object publisherKey() {
        return SecurityContext.class;
    }

    @Override
    public @Nullable Object value(@Nullable SubscriberContext subscriber) {
        return keys.of(subscriber == null ? holder().strategy().getContext().getAuthentication() : userIn(subscriber));
    }

    @Override
    public @Nullable Object learnedValue(@Nullable SubscriberContext subscriber) {
        return learned(holder().strategy().getContext().getAuthentication(), subscriber);
    }

    @Override
    public Captured capture(@Nullable SubscriberContext subscriber) {
        SecurityContextHolderStrategy strategy = holder().strategy();
        Authentication user = SecurityHolder.hasNoneToInherit(strategy)
                ? null
                : WatchedSecurityContext.unwatched(strategy.getContext()).getAuthentication();
        return new Captured() {
            @Override
            public @Nullable Object value() {
                return learned(user, subscriber);
            }

            @Override
            public Runnable restore() {
                if (!holder().isPerThread(strategy)) {
                    return NOTHING;
                }
                SecurityContext original = strategy.getContext();
                SecurityContext own = strategy.createEmptyContext();
                own.setAuthentication(user);
                strategy.setContext(own);
                return () -> strategy.setContext(original);
            }
        };
    }

    @Override
    public Runnable watchThread(Runnable onRead, boolean nested) {
        SecurityContextHolderStrategy strategy;
        SecurityContext original;
        boolean made;
        try {
            strategy = holder().strategy();
            made = SecurityHolder.hasNoneToInherit(strategy);
            original = strategy.getContext();
        } catch (RuntimeException e) {
            // The body cannot read the user either.
            return NOTHING;
        }
        if (!holder().isPerThread(strategy)) {
            return NOTHING;
        }
        Object watched = watch(nested ? WatchedSecurityContext.unwatched(original) : original, original, onRead);
        strategy.setContext((SecurityContext) watched);
        return () -> {
            if (strategy.getContext() != watched) {
                return;
            }
            if (made && original.getAuthentication() == null) {
                strategy.clearContext();
            } else {
                strategy.setContext(original);
            }
        };
    }

    @Override
    public Object watch(Object held, Runnable onRead) {
        return held instanceof SecurityContext context
                ? watch(WatchedSecurityContext.unwatched(context), context, onRead)
                : held;
    }

    /** A context that cannot be watched counts as read. */
    private static Object watch(SecurityContext context, SecurityContext otherwise, Runnable onRead) {
        if (WatchedSecurityContext.isCustom(context)) {
            onRead.run();
            return otherwise;
        }
        return new WatchedSecurityContext(context, onRead);
    }

    /** A publisher's body may ask its thread as well as its context. */
    private @Nullable Object learned(@Nullable Authentication onThread, @Nullable SubscriberContext subscriber) {
        Object own = keys.ofAny(onThread);
        if (subscriber == null || own == null) {
            return own;
        }
        Object held = subscriber.isKnown(SecurityContext.class) ? keys.ofAny(userIn(subscriber)) : null;
        return held == null ? null : List.of(own, held);
    }

    private static @Nullable Authentication userIn(SubscriberContext subscriber) {
        return subscriber.get(SecurityContext.class) instanceof SecurityContext context
                ? context.getAuthentication()
                : null;
    }

    private SecurityHolder holder() {
        return Objects.requireNonNull(holder);
    }
}

package dev.once.integration.security;

import dev.once.core.spi.SubscriberContext;
import dev.once.core.spi.VaryByResolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.util.ClassUtils;

/**
 * {@code "principal"}: the user of the thread, or of a subscriber's context. A body can find a user in several places, and
 * Once cannot tell which it asked. So the key holds each further user that it could find, which is nearly always none.
 */
public final class PrincipalValueResolver implements VaryByResolver, BeanFactoryAware {

    /** A user, and the context that it was found in. */
    private record Found(
            @Nullable Authentication user, @Nullable SecurityContext context) {
        static Found in(@Nullable SecurityContext context) {
            return new Found(context == null ? null : context.getAuthentication(), context);
        }
    }

    static final String PUBLISHER_ACCESSOR =
            "org.springframework.security.core.context.ReactiveSecurityContextHolderThreadLocalAccessor";

    static final boolean PROPAGATES_PUBLISHERS = Stream.of(
                    "reactor.core.publisher.Mono", "io.micrometer.context.ThreadLocalAccessor", PUBLISHER_ACCESSOR)
            .allMatch(name -> ClassUtils.isPresent(name, PrincipalValueResolver.class.getClassLoader()));

    private @Nullable UserKeys keys;
    private @Nullable SecurityHolders holders;

    @Override
    public void setBeanFactory(BeanFactory beans) {
        keys = new UserKeys((ListableBeanFactory) beans);
        holders = new SecurityHolders((ListableBeanFactory) beans);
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
        if (subscriber != null) {
            SecurityContext held = contextIn(subscriber);
            return held == null ? null : keys().of(held.getAuthentication(), held);
        }
        SecurityContext context = holders().main().strategy().getContext();
        Authentication user = context.getAuthentication();
        Object publisher = publisherOnThread();
        List<Found> others = others(null);
        if (publisher == null && others.isEmpty()) {
            return keys().of(user, context);
        }
        List<Found> all = withPublished(others, publisher);
        boolean signedIn = all != null
                && (keys().of(user, context) != null
                        || all.stream().anyMatch(each -> keys().of(each.user(), each.context()) != null));
        return signedIn ? learned(user, context, others, publisher, null) : null;
    }

    @Override
    public @Nullable Object learnedValue(@Nullable SubscriberContext subscriber) {
        SecurityContext context = holders().main().strategy().getContext();
        return learned(
                context.getAuthentication(),
                context,
                others(subscriber),
                subscriber == null ? publisherOnThread() : null,
                subscriber);
    }

    @Override
    public Captured capture(@Nullable SubscriberContext subscriber) {
        SecurityHolder holder = holders().main();
        SecurityContext context = holder.peek();
        Authentication user = context == null ? null : context.getAuthentication();
        List<Found> others = others(subscriber);
        Object publisher = subscriber == null ? publisherOnThread() : null;
        return new Captured() {
            @Override
            public @Nullable Object value() {
                return learned(user, context, others, publisher, subscriber);
            }

            @Override
            public Runnable restore() {
                Runnable lent = holder.lend(user, context);
                return publisher == null ? lent : inTurn(WatchedPublisherAccessor.lend(publisher), lent);
            }
        };
    }

    @Override
    public Runnable watchThread(Runnable onRead, boolean nested) {
        Runnable stop = holders().main().watch(onRead, nested);
        SecurityHolder other = holders().other();
        return other == null ? stop : inTurn(other.watch(onRead, nested), stop);
    }

    private static Runnable inTurn(Runnable first, Runnable second) {
        return () -> {
            first.run();
            second.run();
        };
    }

    @Override
    public Object watch(Object held, Runnable onRead) {
        if (held instanceof SecurityContext context && WatchedSecurityContext.canStandInFor(context)) {
            return new WatchedSecurityContext(WatchedSecurityContext.unwatched(context), onRead);
        }
        if (held instanceof SecurityContext || held instanceof Authentication) {
            onRead.run();
        }
        Map<?, ?> attributes = WatchedAttributes.unwatched(held);
        return attributes == null
                ? held
                : new WatchedAttributes(
                        attributes, Found.in(holders().main().peek()).user(), onRead);
    }

    private static @Nullable Object publisherOnThread() {
        return PROPAGATES_PUBLISHERS ? WatchedPublisherAccessor.onThread() : null;
    }

    /** The users of the static holder beside a strategy bean, and of a subscriber's context under any key. */
    private List<Found> others(@Nullable SubscriberContext subscriber) {
        SecurityHolder other = holders().other();
        if (other == null && subscriber == null) {
            return List.of();
        }
        List<Found> found = new ArrayList<>(0);
        if (other != null) {
            found.add(Found.in(other.peek()));
        }
        if (subscriber != null) {
            subscriber.forEachValue(held -> {
                if (held instanceof SecurityContext context) {
                    found.add(Found.in(WatchedSecurityContext.unwatched(context)));
                } else if (held instanceof Authentication user) {
                    found.add(new Found(user, null));
                } else if (held instanceof Map<?, ?> map) {
                    found.add(new Found(WatchedAttributes.userIn(map), null));
                }
            });
        }
        return found;
    }

    /** Returns {@code null} if the publisher does not answer at once. */
    private static @Nullable List<Found> withPublished(List<Found> others, @Nullable Object publisher) {
        if (publisher == null) {
            return others;
        }
        SecurityContext published = WatchedPublisherAccessor.answerOf(publisher);
        return published == null
                ? null
                : Stream.concat(others.stream(), Stream.of(Found.in(published))).toList();
    }

    /** A publisher's body may ask its thread as well as its context. */
    private @Nullable Object learned(
            @Nullable Authentication user,
            @Nullable SecurityContext context,
            List<Found> others,
            @Nullable Object publisher,
            @Nullable SubscriberContext subscriber) {
        Object own = keys().ofAny(user, context);
        Object held = own;
        if (subscriber != null) {
            SecurityContext inContext = contextIn(subscriber);
            held = subscriber.isKnown(SecurityContext.class)
                    ? keys().ofAny(inContext == null ? null : inContext.getAuthentication(), inContext)
                    : null;
        }
        List<Found> all = withPublished(others, publisher);
        if (own == null || held == null || all == null) {
            return null;
        }
        Object key = subscriber == null ? own : List.of(own, held);
        for (int i = 0; i < all.size(); i++) {
            Found each = all.get(i);
            Object further =
                    each.user() == null || each.user() == user ? own : keys().ofAny(each.user(), each.context());
            if (further == null) {
                return null;
            }
            key = further.equals(own) ? key : List.of(key, "and", further);
        }
        return key;
    }

    private static @Nullable SecurityContext contextIn(SubscriberContext subscriber) {
        return subscriber.get(SecurityContext.class) instanceof SecurityContext context ? context : null;
    }

    private UserKeys keys() {
        return Objects.requireNonNull(keys);
    }

    private SecurityHolders holders() {
        return Objects.requireNonNull(holders);
    }
}

package dev.once.integration.web;

import dev.once.OnceScope;
import dev.once.core.spi.ScopeResolver;
import dev.once.core.spi.SubscriberContext;
import dev.once.core.store.ScopedStores;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;

/** Keeps a request's stores in the request itself: in its attributes, or for a publisher in the subscriber's context. */
public final class RequestScope implements ScopeResolver {

    static final String ATTRIBUTE = ScopedStores.class.getName();

    @Override
    public OnceScope kind() {
        return OnceScope.REQUEST;
    }

    @Override
    public @Nullable ScopedStores current(@Nullable SubscriberContext subscriber) {
        if (subscriber != null) {
            // Never the thread's request: a subscription may happen on a thread that serves someone else.
            return (ScopedStores) subscriber.get(ScopedStores.class);
        }
        RequestAttributes request = RequestContextHolder.getRequestAttributes();
        try {
            if (request == null) {
                return null;
            }
            Object stores = request.getAttribute(ATTRIBUTE, RequestAttributes.SCOPE_REQUEST);
            return stores != null ? (ScopedStores) stores : create(request);
        } catch (IllegalStateException ended) {
            // The thread still holds a request that is over.
            return null;
        }
    }

    /** Synchronized, because several threads may work for one request. */
    private static synchronized ScopedStores create(RequestAttributes request) {
        if (request.getAttribute(ATTRIBUTE, RequestAttributes.SCOPE_REQUEST) instanceof ScopedStores stores) {
            return stores;
        }
        ScopedStores stores = new ScopedStores();
        request.setAttribute(ATTRIBUTE, stores, RequestAttributes.SCOPE_REQUEST);
        return stores;
    }
}

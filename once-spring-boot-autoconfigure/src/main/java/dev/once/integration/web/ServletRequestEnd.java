package dev.once.integration.web;

import dev.once.core.store.ScopedStores;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;

/** Drops a request's stores after its last dispatch. Spring's own callbacks would run after the first. */
public final class ServletRequestEnd implements ServletRequestListener {

    @Override
    public void requestDestroyed(ServletRequestEvent event) {
        ServletRequest request = event.getServletRequest();
        if (!request.isAsyncStarted() && request.getAttribute(RequestScope.ATTRIBUTE) instanceof ScopedStores stores) {
            stores.close();
        }
    }
}

package dev.once.scope;

import java.io.Serializable;

/** Holds the stored form of an injected request or session. */
final class WatchedRequestInjection {

    private WatchedRequestInjection() {}

    record Current(Class<?> type) implements Serializable {

        private Object readResolve() {
            return new dev.once.integration.web.WatchedRequestInjection.Current(type);
        }
    }
}

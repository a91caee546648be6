package dev.once.integration.jdbc;

import dev.once.core.spi.VaryByResolver;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ListableBeanFactory;

/** Hears whether a data source reads the signed-in user while it gets a connection, as row-level security needs it to. */
final class UserReads {

    static final String NAME = "principal";

    /** Looking for the user may load an HTTP session from the database, and so get a connection itself. */
    private static final ThreadLocal<boolean[]> LOOKING = ThreadLocal.withInitial(() -> new boolean[1]);

    private final @Nullable VaryByResolver resolver;

    /** One spell of listening on a thread. */
    static final class Listener {
        private Runnable undo = VaryByResolver.NOTHING;
        private boolean heard;

        void stop() {
            undo.run();
        }

        boolean heard() {
            return heard;
        }
    }

    UserReads(ListableBeanFactory beans) {
        this.resolver = beans.getBeansOfType(VaryByResolver.class, false, false).values().stream()
                .filter(each -> each.name().equals(NAME))
                .findFirst()
                .orElse(null);
    }

    Listener listen() {
        Listener listener = new Listener();
        boolean[] looking = LOOKING.get();
        if (resolver != null && !looking[0]) {
            looking[0] = true;
            try {
                listener.undo = resolver.watchThread(() -> listener.heard = true, false);
            } finally {
                looking[0] = false;
            }
        }
        return listener;
    }
}

package dev.once.integration.security;

import dev.once.core.dependency.Dependencies;
import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.Authentication;

/**
 * Stands in for a map in a subscriber's context that has the user under {@code Authentication.class}. In a servlet
 * application Spring Security gives one to each chain. It asks the thread only once, so later reads show only here.
 */
final class WatchedAttributes extends AbstractMap<Object, Object> {

    private final Map<Object, Object> original;
    private final @Nullable Authentication keyed;
    private final Runnable onRead;
    private final @Nullable Dependencies run = Dependencies.current();

    @SuppressWarnings("unchecked")
    WatchedAttributes(Map<?, ?> original, @Nullable Authentication onThread, Runnable onRead) {
        Authentication loaded = userIn(original);
        this.original = (Map<Object, Object>) original;
        this.keyed = loaded != null ? loaded : onThread;
        this.onRead = onRead;
    }

    /** The map behind an entry of a context, or {@code null} if that is no such map. */
    static @Nullable Map<?, ?> unwatched(Object held) {
        if (held instanceof WatchedAttributes watched) {
            return watched.original;
        }
        try {
            return held instanceof Map<?, ?> map && map.containsKey(Authentication.class) ? map : null;
        } catch (ClassCastException sortedByOtherKeys) {
            return null;
        }
    }

    /** The user that a map has loaded. Not by {@code get}, which would load that of whichever thread asks. */
    static @Nullable Authentication userIn(Map<?, ?> held) {
        Map<?, ?> map = unwatched(held);
        for (Object value : map == null ? Set.of() : map.values()) {
            if (value instanceof Authentication user) {
                return user;
            }
        }
        return null;
    }

    @Override
    public @Nullable Object get(@Nullable Object key) {
        Object value = original.get(key);
        if (key == Authentication.class) {
            noteRead(value);
        }
        return value;
    }

    private void noteRead(@Nullable Object user) {
        onRead.run();
        if (user != null && user != keyed && run != null) {
            // Another thread has loaded its user since the call was keyed.
            run.readUnknown("principal");
        }
    }

    @Override
    public Set<Entry<Object, Object>> entrySet() {
        noteRead(userIn(original));
        return original.entrySet();
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
        return original.containsKey(key);
    }

    @Override
    public Set<Object> keySet() {
        return original.keySet();
    }

    @Override
    public int size() {
        return original.size();
    }

    @Override
    public @Nullable Object put(Object key, Object value) {
        return original.put(key, value);
    }
}

package dev.once.core.run;

import dev.once.core.dependency.Dependencies;
import dev.once.core.result.ResultGuard;
import dev.once.core.store.Entry;
import dev.once.core.store.ResultStore;
import dev.once.core.store.TransactionCheck;
import org.jspecify.annotations.Nullable;

/**
 * Finds a fresh entry with no lock, for blocking and async calls alike. Where it returns {@code null}, the call goes on to
 * {@link BlockingCaller} or {@link AsyncCaller}. Any call inside another run does, because that run must hear what it used.
 */
public final class HitPath {
    private HitPath() {}

    /** For a method whose results are never entities. */
    public static @Nullable Entry find(ResultStore store, Object key, TransactionCheck transaction) {
        return Dependencies.current() == null ? store.hit(key, transaction) : null;
    }

    /** For any method. */
    public static @Nullable Entry find(
            CachedMethod cachedMethod, ResultStore store, Object key, TransactionCheck transaction) {
        ResultGuard results = cachedMethod.results();
        Entry entry = results.needsManagedEntities() ? null : find(store, key, transaction);
        // Asked again, because the method's first result with an entity may have been stored in between.
        return entry == null || results.needsManagedEntities() ? null : entry;
    }
}

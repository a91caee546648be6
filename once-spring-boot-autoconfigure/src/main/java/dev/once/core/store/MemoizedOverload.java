package dev.once.core.store;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.support.MethodOrigin;
import org.jspecify.annotations.Nullable;

/** One overload of a memoized method, or one call site of {@code Memo.once}: its settings and its stores. */
public final class MemoizedOverload {
    private final MethodGroup method;
    private final MethodOrigin origin;
    private final StoreSettings settings;
    private final StoresByInstance stores;

    MemoizedOverload(MethodGroup method, Policy policy, MethodOrigin origin, Ticker ticker) {
        this.method = method;
        this.origin = origin;
        this.settings = new StoreSettings(policy, Lifetime.of(policy, ticker), method.stats(), method.methodSwitch());
        this.stores = new StoresByInstance(settings);
    }

    public MethodGroup method() {
        return method;
    }

    public Policy policy() {
        return settings.policy();
    }

    public MethodOrigin origin() {
        return origin;
    }

    public StoresByInstance stores() {
        return stores;
    }

    public Entry newEntry(Object key, @Nullable Object value, long born) {
        Lifetime lifetime = settings.lifetime();
        return lifetime == null ? new Entry(key, value) : new TimedEntry(key, value, lifetime, born);
    }
}

package dev.once.core.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stores of one overload by instance. Instances are told apart by reference and held weakly. */
public final class StoresByInstance {

    /** A result may point back at its owner and so keep it alive. This bound ends that leak. */
    private static final int MAX_KEPT = 100_000;

    /** Most overloads see one instance, and this finds its store without a map. */
    private static final class First extends WeakReference<Object> {

        private final ResultStore store;

        First(Object owner, ResultStore store) {
            super(owner);
            this.store = store;
        }
    }

    private final StoreSettings settings;
    private final ToLongFunction<Object> ownerDigest;
    private volatile @Nullable First first;
    private volatile @Nullable Cache<Object, ResultStore> kept;
    private volatile @Nullable Cache<Object, ResultStore> lent;

    StoresByInstance(StoreSettings settings, ToLongFunction<Object> ownerDigest) {
        this.settings = settings;
        this.ownerDigest = ownerDigest;
    }

    public @Nullable ResultStore find(Object owner) {
        First only = first;
        if (only != null && only.refersTo(owner)) {
            return only.store;
        }
        ResultStore store = find(kept, owner);
        return store != null ? store : find(lent, owner);
    }

    private static @Nullable ResultStore find(@Nullable Cache<Object, ResultStore> stores, Object owner) {
        return stores == null ? null : stores.getIfPresent(owner);
    }

    /** The store of an owner that cannot hold one itself. It lasts until the owner is collected. */
    public ResultStore of(Object owner) {
        ResultStore store = find(owner);
        return store != null ? store : keep(owner);
    }

    private synchronized ResultStore keep(Object owner) {
        ResultStore store = find(owner);
        if (store != null) {
            return store;
        }
        store = new ResultStore(settings, ownerDigest.applyAsLong(owner), null);
        First only = first;
        if (only == null || only.refersTo(null)) {
            first = new First(owner, store);
            return store;
        }
        Cache<Object, ResultStore> stores = kept;
        if (stores == null) {
            stores = weakKeys()
                    .maximumSize(MAX_KEPT)
                    .<Object, ResultStore>evictionListener(this::evicted)
                    .build();
            kept = stores;
        }
        stores.put(owner, store);
        return store;
    }

    /** The store of an owner, for its proxy to hold. It dies with the proxy, even if a result points back at it. */
    public synchronized ResultStore forProxyOf(Object owner) {
        ResultStore store = find(owner);
        if (store != null) {
            return store;
        }
        Cache<Object, ResultStore> stores = lent;
        if (stores == null) {
            stores = weakKeys().weakValues().build();
            lent = stores;
        }
        store = new ResultStore(settings, ownerDigest.applyAsLong(owner), null);
        stores.put(owner, store);
        return store;
    }

    public synchronized List<ResultStore> all() {
        List<ResultStore> all = new ArrayList<>();
        First only = first;
        if (only != null && only.refersTo(null)) {
            first = null;
        } else if (only != null) {
            all.add(only.store);
        }
        Stream.of(kept, lent).filter(Objects::nonNull).forEach(stores -> {
            stores.cleanUp();
            stores.asMap().forEach((owner, store) -> all.add(store));
        });
        return all;
    }

    private void evicted(@Nullable Object owner, @Nullable ResultStore store, RemovalCause cause) {
        if (cause == RemovalCause.SIZE && store != null) {
            settings.stats().evicted.add(store.size());
        }
    }

    private static Caffeine<Object, Object> weakKeys() {
        return Caffeine.newBuilder().executor(Runnable::run).weakKeys();
    }
}

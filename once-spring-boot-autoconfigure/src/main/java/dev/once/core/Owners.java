package dev.once.core;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stores of one site by instance. Instances are told apart by reference and held weakly. */
final class Owners {

    /** A result may point back at its owner and so keep it alive. This bound ends that leak. */
    private static final int MAX_KEPT = 100_000;

    /** Most sites see one instance, and this finds its store without a map. */
    private static final class First extends WeakReference<Object> {

        private final Store store;

        First(Object owner, Store store) {
            super(owner);
            this.store = store;
        }
    }

    private final Site site;
    private volatile @Nullable First first;
    private volatile @Nullable Cache<Object, Store> kept;
    private volatile @Nullable Cache<Object, Store> lent;

    Owners(Site site) {
        this.site = site;
    }

    @Nullable
    Store find(Object owner) {
        First only = first;
        if (only != null && only.refersTo(owner)) {
            return only.store;
        }
        Store store = find(kept, owner);
        return store != null ? store : find(lent, owner);
    }

    private static @Nullable Store find(@Nullable Cache<Object, Store> stores, Object owner) {
        return stores == null ? null : stores.getIfPresent(owner);
    }

    /** The owner's store, which lives here until the owner is collected. */
    synchronized Store keep(Object owner) {
        Store store = find(owner);
        if (store != null) {
            return store;
        }
        store = new Store(site, null);
        First only = first;
        if (only == null || only.refersTo(null)) {
            first = new First(owner, store);
            return store;
        }
        Cache<Object, Store> stores = kept;
        if (stores == null) {
            stores = weakKeys()
                    .maximumSize(MAX_KEPT)
                    .<Object, Store>evictionListener(this::evicted)
                    .build();
            kept = stores;
        }
        stores.put(owner, store);
        return store;
    }

    /** The owner's store, which lives only while the caller holds it. */
    synchronized Store lend(Object owner) {
        Store store = find(owner);
        if (store != null) {
            return store;
        }
        Cache<Object, Store> stores = lent;
        if (stores == null) {
            stores = weakKeys().weakValues().build();
            lent = stores;
        }
        store = new Store(site, null);
        stores.put(owner, store);
        return store;
    }

    synchronized List<Store> all() {
        List<Store> all = new ArrayList<>();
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

    private void evicted(@Nullable Object owner, @Nullable Store store, RemovalCause cause) {
        if (cause == RemovalCause.SIZE && store != null) {
            site.method().figures().evicted.add(store.size());
        }
    }

    private static Caffeine<Object, Object> weakKeys() {
        return Caffeine.newBuilder().executor(Runnable::run).weakKeys();
    }
}

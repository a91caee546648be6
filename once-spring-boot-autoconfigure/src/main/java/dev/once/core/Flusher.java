package dev.once.core;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Carries out flushes: here, in the cluster, and again when the caller's transaction ends. Unknown names reach nothing. */
public final class Flusher {

    private final Catalog catalog;
    private final Instances instances;
    private final Transactions transactions;
    private final Consumer<Change> cluster;

    Flusher(Catalog catalog, Instances instances, Transactions transactions, Consumer<Change> cluster) {
        this.catalog = catalog;
        this.instances = instances;
        this.transactions = transactions;
        this.cluster = cluster;
    }

    /** Flushes by name, on every node. */
    public long flush(Change change) {
        return flush(catalog.reachedBy(change), null, null, change);
    }

    /** Forgets all results of an object. */
    public long forget(Object instance) {
        long count = 0;
        String singleton = instances.singletonName(instance);
        Change change = singleton == null ? null : Change.of(Change.Kind.SINGLETON, singleton);
        for (Object owner : instances.behind(instance)) {
            count += flush(methodsOf(owner), owner, null, change);
        }
        return count;
    }

    /**
     * Forgets results of one method of an object.
     *
     * @param keys for each site, the keys from {@link Keys#frozen}; {@code null} forgets all keys
     */
    public long forget(Object owner, MemoMethod method, @Nullable Map<Site, Set<Object>> keys) {
        // Keys do not travel, so other nodes widen this to the method.
        Change change = instances.singletonName(owner) == null
                ? null
                : new Change(Change.Kind.METHOD, method.bean(), method.name());
        return flush(List.of(method), owner, keys, change);
    }

    /** Applies a flush on this node alone. */
    void applyLocally(Change change) {
        if (change.kind() != Change.Kind.SINGLETON) {
            new Flush(catalog.reachedBy(change), null, null).apply(() -> {});
            return;
        }
        Object singleton = instances.singleton(change.name());
        for (Object owner : singleton == null ? List.of() : instances.behind(singleton)) {
            new Flush(methodsOf(owner), owner, null).apply(() -> {});
        }
        // A singleton that is still being made cannot be looked up, but may hold results.
        if (singleton == null) {
            applyLocally(Change.of(Change.Kind.BEAN, change.name()));
        }
    }

    private List<MemoMethod> methodsOf(Object owner) {
        Stream<MemoMethod> functions = JvmWide.REGISTRY
                .methods()
                .filter(method ->
                        method.sites().stream().anyMatch(site -> site.owners().find(owner) != null));
        return Stream.concat(instances.sitesOf(owner).stream().map(Site::method), functions)
                .distinct()
                .toList();
    }

    private long flush(
            List<MemoMethod> methods,
            @Nullable Object owner,
            @Nullable Map<Site, Set<Object>> keys,
            @Nullable Change change) {
        // The cluster hears first, so that no run after the clearing fetches the old value from Redis.
        Runnable announce = change == null ? () -> {} : () -> cluster.accept(change);
        TransactionState transaction = transactions.current();
        if (transaction != null) {
            List<MemoMethod> readers =
                    methods.stream().filter(MemoMethod::isTransactional).toList();
            // A name that means nothing here may be transactional on another node.
            if (!readers.isEmpty() || methods.isEmpty() || (change != null && change.kind() == Change.Kind.TAG)) {
                transaction.flushed(readers, () -> new Flush(readers, owner, keys).apply(announce));
            }
        }
        return new Flush(methods, owner, keys).apply(announce);
    }
}

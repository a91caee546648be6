package dev.once.core;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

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

    /** Everything that a name reaches. */
    public List<Flush> of(Change change) {
        return List.of(new Flush(catalog.reachedBy(change), null, Map.of(), change));
    }

    /** Every method with one of these tags. */
    public List<Flush> ofTags(List<String> tags) {
        return tags.stream()
                .flatMap(tag -> of(Change.of(Change.Kind.TAG, tag)).stream())
                .toList();
    }

    /** All results of an object. */
    public List<Flush> ofInstance(Object instance) {
        String singleton = instances.singletonName(instance);
        Change change = singleton == null ? null : Change.of(Change.Kind.SINGLETON, singleton);
        return instances.behind(instance).stream()
                .map(owner -> new Flush(methodsOf(owner), owner, Map.of(), change))
                .toList();
    }

    /**
     * Results of one method of an object.
     *
     * @param keys what goes in each site; a site that is not listed loses all
     */
    public List<Flush> ofMethod(Object owner, MemoMethod method, Map<Site, Selection> keys) {
        // Keys do not travel, so other nodes widen this to the method.
        Change change = instances.singletonName(owner) == null
                ? null
                : new Change(Change.Kind.METHOD, method.bean(), method.name());
        return List.of(new Flush(List.of(method), owner, keys, change));
    }

    /** Applies flushes together, and tells how many entries went. */
    public long apply(List<Flush> flushes) {
        TransactionState transaction = transactions.current();
        if (transaction != null) {
            flushes.stream()
                    .flatMap(flush -> Stream.ofNullable(flush.transactionalPart()))
                    .forEach(flush -> transaction.flushed(flush, cluster));
        }
        return new Pass(flushes).apply(cluster);
    }

    /** Applies flushes together on this node alone. {@code first} runs when they are under way, before anything is cleared. */
    public void applyLocally(List<Change> changes, Runnable first) {
        List<Flush> flushes = new ArrayList<>();
        for (Change change : changes) {
            Object singleton = change.kind() == Change.Kind.SINGLETON ? instances.singleton(change.name()) : null;
            flushes.addAll(of(change));
            if (singleton != null) {
                // Beside its annotated methods, it may own results of functions.
                flushes.addAll(ofInstance(singleton));
            }
        }
        new Pass(flushes).apply(first);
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
}
